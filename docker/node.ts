/** What a node's container runs: a radio and its daemon, or a guest's radio, under the conductor's orders. */
import { randomBytes } from 'node:crypto';
import { existsSync, mkdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Config } from '../daemon/config.ts';
import { Daemon } from '../daemon/daemon.ts';
import { openLog } from '../daemon/log.ts';
import { steering } from '../daemon/steering.ts';
import type { Address } from '../src/base/address.ts';
import { BadInput, causeOf } from '../src/base/errors.ts';
import { SECRET_BYTES } from '../src/core/crypto/credentials.ts';
import { AODV_PORT } from '../src/core/wire/messages.ts';
import { certificateFile, identityFile, requestFile, requestFor } from '../src/runtime/authority/identity.ts';
import { Channel } from '../src/runtime/control/channel.ts';
import { dial } from '../src/runtime/control/socket.ts';
import type { Registry } from '../src/runtime/plugins/registry.ts';
import {
  type Arrival,
  type Assignment,
  CONDUCTOR_SOCKET,
  type ConductorApi,
  type ContainerApi,
  KEYS_FOLDER,
  RADIO,
} from '../src/testbed/compose/protocol.ts';
import { guestExit, guestRadio } from './guest.ts';
import { reportHealthy } from './health.ts';
import { daemonRadio, OVERHEARD_PORT, TUN } from './radio.ts';

/** In the container's own file system, which no other container can see. */
const HOME = '/var/lib/meshward';
const IDENTITY = join(HOME, 'node.id');
const STATE = join(HOME, 'state');
const REDIAL_MS = 200;
/** A run does not wait for its spares, so one may come when all is over. */
const SPARE_PATIENCE_MS = 60_000;
/** The bridge carries far more, but a radio of 2 Mb/s should not. */
const TUN_MTU = 1400;

/** Serves each conductor that comes up, until one ends the run or the signal fires; or else `onlyFirst`. */
export async function runNode(
  arrival: Arrival,
  registry: Registry,
  onlyFirst: boolean,
  signal: AbortSignal,
): Promise<void> {
  mkdirSync(HOME, { recursive: true, mode: 0o700 });
  const patienceMs = 'spare' in arrival ? SPARE_PATIENCE_MS : Infinity;
  for (let waitedMs = 0; !signal.aborted && waitedMs < patienceMs; waitedMs += REDIAL_MS) {
    const socket = await dial(CONDUCTOR_SOCKET).catch(() => undefined);
    if (socket) waitedMs = 0;
    if (!socket) await sleep(REDIAL_MS);
    else if ((await serve(new Channel(socket, socket), arrival, registry, signal)) || onlyFirst) return;
  }
}

/** Returns whether the container's work is over. If not, it has only lost this conductor. */
async function serve(
  conductor: Channel<ConductorApi>,
  arrival: Arrival,
  registry: Registry,
  signal: AbortSignal,
): Promise<boolean> {
  const leave = () => conductor.end();
  let [isOver, failure]: [boolean, unknown] = [false, undefined];
  signal.addEventListener('abort', leave);
  try {
    const assignment = await conductor.call('arrive', arrival).catch((error) => {
      throw new BadInput(causeOf(error));
    });
    if (!assignment) return true;
    const { address, outsider, guest, resumes } = assignment;
    if (!outsider) await enrol(conductor, address);
    if (!resumes) rmSync(STATE, { recursive: true, force: true });
    const config = configFor(assignment);
    // A guest cannot be given another conductor's certificate, so its radio serves only one.
    isOver = guest;
    const radio = guest ? await guestRadio(address, config.identity, signal) : daemonRadio(address);
    if (guest) void guestExit(signal).then(leave, () => {});
    const orders = steering(
      conductor,
      () => openDaemon(config, registry),
      (error) => {
        failure = error;
        conductor.close();
      },
    );
    conductor.serve<ContainerApi>({
      ...orders,
      async start(request) {
        const { overhears } = guest ? { overhears: false } : await orders.start(request);
        radio.shape({ overhears });
        return { overhears };
      },
      shape: (change) => radio.shape(change),
      finish() {
        isOver = true;
        return orders.stop();
      },
    });
    // `closed` waits for the orders under way, so no daemon starts after this stop.
    void conductor.closed.then(orders.stop);
    await conductor.call('ready', { hasNetem: radio.hasNetem });
    await conductor.closed.finally(reportHealthy());
  } catch (error) {
    if (conductor.isOpen && !signal.aborted) throw error;
  } finally {
    signal.removeEventListener('abort', leave);
    leave();
  }
  if (failure) throw failure;
  return isOver;
}

/** The key is made on the first start. The authority sees only its public half. */
async function enrol(conductor: Channel<ConductorApi>, address: Address): Promise<void> {
  const before = existsSync(IDENTITY) ? identityFile.read(IDENTITY) : undefined;
  const identity = { address, secret: before?.secret ?? randomBytes(SECRET_BYTES) };
  const grant = await conductor.call('certify', requestFile.encode(requestFor(identity)));
  identityFile.write(IDENTITY, { ...identity, ...certificateFile.decode('the certificate', grant) }, true);
}

async function openDaemon(config: Config, registry: Registry) {
  const daemon = new Daemon(config, registry, await openLog(config));
  return [daemon, await daemon.openLink()] as const;
}

function configFor({ address, outsider, keylog }: Assignment): Config {
  return {
    address: { address, prefixLength: RADIO.prefixLength },
    interface: RADIO.name,
    listen: { host: '0.0.0.0', port: AODV_PORT },
    peer: [],
    overheardPort: OVERHEARD_PORT,
    tun: TUN,
    // Loss and a capture must see each datagram by itself.
    offload: false,
    mtu: TUN_MTU,
    identity: outsider ? undefined : IDENTITY,
    keylog: keylog ? join(KEYS_FOLDER, 'keylog') : undefined,
    state: STATE,
    control: process.env.MESHWARD_CONTROL,
    logLevel: 'error',
    logFormat: 'text',
  };
}
