/** `--check`: all that a start does, short of binding or writing anything. */
import { formatAddress } from '../src/base/address.ts';
import { BadInput, causeOf, Failure, printable } from '../src/base/errors.ts';
import { systemRandom } from '../src/base/random.ts';
import { resolveParameters } from '../src/core/aodv/parameters.ts';
import { checkKeyLog } from '../src/runtime/keylog/writer.ts';
import { assemble } from '../src/runtime/node/assemble.ts';
import { formatChoice } from '../src/runtime/node/choices.ts';
import type { Registry } from '../src/runtime/plugins/registry.ts';
import { type Config, keyName } from './config.ts';
import { formatEndpoint, formatPeer } from './endpoint.ts';
import { checkOverlaps } from './forward/forward.ts';
import { type Exposure, formatForward } from './forward/rules.ts';
import { checkDirectory, readKeyring } from './identity.ts';
import { subnetOn } from './link/lan.ts';
import { announceAttack, announceKeyLog, type Log } from './log.ts';
import { largestPacket } from './mtu.ts';
import { standAloneSetup } from './stand-alone.ts';
import { readState } from './state/format.ts';

const NOWHERE = { transmit() {}, deliver() {}, emit() {} };

/** Returns the settings as they were understood. Whatever is wrong is BadInput, and warnings go to the log. */
export function checkSetup(config: Config, registry: Registry, log: Log): string {
  const { address } = config.address;
  const setup = standAloneSetup(config, config.air !== undefined, log);
  const credentials = readKeyring(config, log);
  if (credentials) checkDirectory(credentials, registry, setup.defense, log);
  assemble({ ...setup, registry, address, credentials, random: systemRandom }, NOWHERE);
  const defense = registry.defense(setup.defense);
  const largest = largestPacket(defense, resolveParameters(setup.aodv, setup.linkFeedback).netDiameter);
  if (config.tun !== undefined && (config.mtu ?? 0) > largest)
    throw new BadInput(`--mtu: under ${setup.defense.name} it is at most ${largest}`);
  checkOverlaps(config.expose ?? []);
  announceAttack(setup.attack, log);
  if (config.keylog !== undefined) {
    checkKeyLog(config.keylog);
    announceKeyLog(config.keylog, defense, log);
  }
  try {
    if (config.state !== undefined) readState(config.state, address);
  } catch (error) {
    throw error instanceof Failure ? new BadInput(error.message) : error;
  }
  try {
    if (config.interface !== undefined) subnetOn(config.interface, config.address);
  } catch (error) {
    // The settings may be right, and the interface not yet up.
    log.warn(`could not start now: ${causeOf(error)}`);
  }
  return describe(config);
}

function formatExposure({ transport, port, local, only }: Exposure): string {
  const allowed = only?.map(formatAddress).join(' and ') ?? 'every node';
  return `${transport.toUpperCase()} ${port} to ${formatEndpoint(local)} for ${allowed}`;
}

function describe(config: Config): string {
  const { address, listen, air, metrics, peer, defense, attack, anchors, forward, expose } = config;
  const shown = {
    ...config,
    address: `${formatAddress(address.address)}/${address.prefixLength}`,
    listen: air ? undefined : formatEndpoint(listen),
    air: air && formatEndpoint(air),
    metrics: metrics && formatEndpoint(metrics),
    peer: peer.length > 0 ? peer.map(formatPeer).join(', ') : undefined,
    defense: defense && formatChoice(defense),
    attack: attack && formatChoice(attack),
    plugin: config.plugin?.join(', '),
    anchors: anchors?.map(formatAddress).join(', '),
    forward: forward?.map(formatForward).join(', '),
    expose: expose?.map(formatExposure).join(', '),
  };
  return Object.entries(shown)
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => `${keyName(key)}: ${printable(typeof value === 'string' ? value : JSON.stringify(value))}\n`)
    .sort()
    .join('');
}
