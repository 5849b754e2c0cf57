/** A node's container: a radio and its daemon, or a guest's radio, under the conductor's orders. */
import { randomBytes } from 'node:crypto';
import { existsSync, mkdirSync, rmSync } from 'node:fs';
import type { Socket } from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Config } from '../daemon/config.ts';
import { Daemon } from '../daemon/daemon.ts';
import { openLog } from '../daemon/log.ts';
import type { Address } from '../src/base/address.ts';
import { BadInput, causeOf } from '../src/base/errors.ts';
import { SECRET_BYTES } from '../src/core/crypto/credentials.ts';
import { AODV_PORT } from '../src/core/wire/messages.ts';
import { certificateFile, identityFile, requestFile, requestFor } from '../src/runtime/authority/identity.ts';
import { Channel } from '../src/runtime/control/channel.ts';
import { dial } from '../src/runtime/control/socket.ts';
import { testPacket } from '../src/runtime/node/test-traffic.ts';
import {
  type Arrival,
  CONDUCTOR_SOCKET,
  type Conducting,
  type IncomingLink,
  KEYS_FOLDER,
  type Orders,
  RADIO,
} from '../src/testbed/compose/protocol.ts';
import { askTables } from '../src/testbed/live/network.ts';
import { guestExit, guestRadio } from './guest.ts';
import { reportHealthy } from './health.ts';
import { type ContainerRadio, daemonRadio, OVERHEARD_PORT, TUN } from './radio.ts';

/** In the container's own file system, which no other container can see. */
const HOME = '/var/lib/meshward';
const IDENTITY = join(HOME, 'node.id');
const STATE = join(HOME, 'state');
const KEY_LOG = join(KEYS_FOLDER, 'keylog');
const REDIAL_MS = 200;
/** A run does not wait for its spares, so one may come when all is over. */
const SPARE_PATIENCE_MS = 60_000;
/** The bridge carries far more, but a radio of 2 Mb/s should not. */
const TUN_MTU = 1400;

/** Serves each conductor that comes up, until one ends the run or the signal fires. With `once`, only the first. */
export async function runStation(arrival: Arrival, once: boolean, signal: AbortSignal): Promise<void> {
  mkdirSync(HOME, { recursive: true, mode: 0o700 });
  const patienceMs = 'spare' in arrival ? SPARE_PATIENCE_MS : Infinity;
  for (let waitedMs = 0; !signal.aborted && waitedMs < patienceMs; waitedMs += REDIAL_MS) {
    const socket = await dial(CONDUCTOR_SOCKET).catch(() => undefined);
    if (socket) waitedMs = 0;
    if (!socket) await sleep(REDIAL_MS);
    else if ((await new Station(socket).serve(arrival, signal)) === 'over' || once) return;
  }
}

class Station {
  private readonly channel: Channel<Conducting>;
  private daemon: Daemon | undefined;
  private hearing: readonly IncomingLink[] = [];
  private over = false;
  private failure: unknown;

  constructor(socket: Socket) {
    this.channel = new Channel(socket, socket);
  }

  async serve(arrival: Arrival, signal: AbortSignal): Promise<'over' | 'cut off'> {
    const { channel } = this;
    const leave = () => {
      this.stop();
      channel.end();
    };
    signal.addEventListener('abort', leave);
    try {
      const part = await channel.call('arrive', arrival).catch((error) => {
        throw new BadInput(causeOf(error));
      });
      if (!part) return 'over';
      const { address, outsider, guest } = part;
      const identity = outsider ? undefined : await this.enrol(address);
      // A guest cannot be given another conductor's certificate, so its radio serves only one.
      this.over = guest;
      const radio = guest ? await guestRadio(address, identity, signal) : daemonRadio(address);
      if (guest) void guestExit(signal).then(leave, () => {});
      this.takeOrders(radio, guest ? undefined : configFor(address, identity));
      await channel.call('ready', { hasNetem: radio.hasNetem });
      await channel.closed.finally(reportHealthy());
    } catch (error) {
      if (channel.isOpen && !signal.aborted) throw error;
    } finally {
      signal.removeEventListener('abort', leave);
      leave();
    }
    if (this.failure) throw this.failure;
    return this.over ? 'over' : 'cut off';
  }

  /** The key is made on the first start. The authority sees only its public half. Returns the identity's path. */
  private async enrol(address: Address): Promise<string> {
    const before = existsSync(IDENTITY) ? identityFile.read(IDENTITY) : undefined;
    const identity = { address, secret: before?.secret ?? randomBytes(SECRET_BYTES) };
    const grant = await this.channel.call('certify', requestFile.encode(requestFor(identity)));
    identityFile.write(IDENTITY, { ...identity, ...certificateFile.decode('the certificate', grant) }, true);
    return IDENTITY;
  }

  /** A guest's radio has no daemon, and so no `base`. */
  private takeOrders(radio: ContainerRadio, base: Config | undefined): void {
    const shape = () => radio.shape(this.hearing, this.daemon?.node.router.overhears ?? false);
    this.channel.serve<Orders>({
      shape: ({ hearing }) => {
        this.hearing = hearing;
        shape();
        return null;
      },
      start: async ({ setup, first, keylog }) => {
        if (!base) return null;
        if (first) rmSync(STATE, { recursive: true, force: true });
        const config = { ...base, keylog: keylog ? KEY_LOG : undefined };
        const daemon = new Daemon(config, await openLog(config));
        daemon.watchers.add(this.channel);
        await daemon.start(setup, await daemon.openLink());
        this.daemon = daemon;
        daemon.node.failure.catch((error) => {
          this.failure = error;
          this.channel.close();
        });
        if (!this.channel.isOpen) this.stop();
        shape();
        return null;
      },
      send: ({ packet, size }) => {
        this.daemon?.node.send(testPacket(packet, size));
        return null;
      },
      stop: () => this.stop(),
      tables: () => askTables(process.env.MESHWARD_CONTROL ?? ''),
      finish: () => {
        this.over = true;
        return this.stop();
      },
    });
  }

  private stop(): null {
    this.daemon?.close();
    this.daemon = undefined;
    return null;
  }
}

function configFor(address: Address, identity: string | undefined): Config {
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
    identity,
    state: STATE,
    control: process.env.MESHWARD_CONTROL,
    logLevel: 'error',
    logFormat: 'text',
  };
}
