/** The daemon's settings: its flags, over its config file. */
import { isIP } from 'node:net';
import { homedir } from 'node:os';
import { dirname, resolve } from 'node:path';
import { z } from 'zod';
import { broadcastOf, formatAddress, type Subnet } from '../src/base/address.ts';
import { BadInput } from '../src/base/errors.ts';
import { readDocument } from '../src/base/input/document.ts';
import type { Flags } from '../src/base/input/flags.ts';
import { fold } from '../src/base/input/names.ts';
import { coordinate, share } from '../src/base/input/quantities.ts';
import {
  address,
  choice,
  isMapping,
  listOf,
  object,
  optional,
  pairOf,
  scalar,
  text,
  truth,
  whole,
} from '../src/base/input/schema.ts';
import { check, labelled, type Source } from '../src/base/input/source.ts';
import { aodvOptions } from '../src/core/aodv/parameters.ts';
import { MAX_NEIGHBORS } from '../src/core/link/neighbors.ts';
import { AODV_PORT } from '../src/core/wire/messages.ts';
import { attackChoice, defenseChoice } from '../src/runtime/node/choices.ts';
import { MAX_ANCHORS } from '../src/runtime/node/situation.ts';
import { loadRegistry } from '../src/runtime/plugins/flag.ts';
import type { Registry } from '../src/runtime/plugins/registry.ts';
import { ANY_HOST, type Endpoint, formatEndpoint, localEndpoint, type Peer, peer } from './endpoint.ts';
import { exposeRule, forwardRule } from './forward/rules.ts';

const MAX_RULES = 256;
const MAX_PLUGINS = 64;
const DEFAULT_DEFENSE = { name: 'receipts', options: {} };

const subnet = scalar('an address such as 10.77.0.1/24', (value): Subnet | undefined => {
  const [dotted, length = 24, ...more] = value.split('/');
  const [own, prefixLength] = [address.safeParse(dotted).data, whole(1, 32).safeParse(length).data];
  return own && prefixLength && more.length === 0 ? { address: own, prefixLength } : undefined;
});

/** As Linux allows, less what a shell or `ip` would read in its own way. */
const deviceName = scalar('a name of at most 15 letters and digits, such as mesh0', (value) =>
  /^[a-z\d][\w.-]{0,14}$/i.test(value) ? value : undefined,
);

const repeatable = <T>(schema: z.ZodType<T>, most: number) =>
  z.preprocess((input) => (Array.isArray(input) || input === '' ? input : [input]), listOf(schema, most));

const commaSeparated = (input: unknown) => (typeof input === 'string' ? input.split(',') : input);

const PLUGIN = repeatable(text, MAX_PLUGINS).optional();

const settingsFor = (registry: Registry) =>
  optional({
    address: subnet,
    listen: localEndpoint,
    peer: repeatable(peer, MAX_NEIGHBORS),
    interface: text,
    air: localEndpoint,
    plugin: PLUGIN,
    defense: defenseChoice(registry),
    attack: attackChoice(registry),
    anchors: z.preprocess(commaSeparated, listOf(address, MAX_ANCHORS)),
    position: z.preprocess(commaSeparated, pairOf(coordinate, '100,250')),
    battery: share,
    identity: text,
    directory: text,
    tun: deviceName,
    mtu: whole(576, 65_535),
    forward: repeatable(forwardRule, MAX_RULES),
    expose: repeatable(exposeRule, MAX_RULES),
    offload: truth,
    metrics: localEndpoint,
    control: text,
    state: text,
    keylog: text,
    aodv: aodvOptions,
    logLevel: choice(['error', 'warn', 'info', 'debug', 'trace']),
    logFormat: choice(['text', 'json']),
  });
const PATHS = ['identity', 'directory', 'control', 'state', 'keylog'] as const;

type Settings = z.output<z.ZodObject<ReturnType<typeof settingsFor>>>;

export interface Config extends Settings {
  readonly address: Subnet;
  readonly listen: Endpoint;
  readonly peer: Peer[];
  /** Set by a Compose node alone, whose packet filter feeds it. */
  readonly overheardPort?: number;
}

/** Spells a setting's key as its flag does, such as `log-level`. */
export const keyName = (key: string): string => key.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`);

export const readConfigFile = ({ config }: Flags): Source | undefined =>
  typeof config === 'string' ? readDocument(config) : undefined;

/** The plug-ins' files are read before the other settings, which may name what they define. */
export function pluginFiles(flags: Flags, file: Source | undefined): unknown[] {
  if (flags.plugin !== undefined || !isMapping(file?.value)) return [flags.plugin ?? []].flat();
  const own = Object.entries(file.value).filter(([key]) => fold(key) === 'plugin');
  return fromFile({ ...file, value: Object.fromEntries(own) }, flags, object({ plugin: PLUGIN })).plugin ?? [];
}

/** For the start. The config file is read only once, since it may be a pipe. */
export async function loadPluginsAndConfig(flags: Flags): Promise<{ registry: Registry; config: Config }> {
  const file = readConfigFile(flags);
  const registry = await loadRegistry({ plugin: pluginFiles(flags, file) });
  return { registry, config: loadConfig(flags, registry, false, file) };
}

/** A daemon that `isRunning` has its link already, and may lose its last peer. */
export function loadConfig(flags: Flags, registry: Registry, isRunning = false, file = readConfigFile(flags)): Config {
  const schemas = settingsFor(registry);
  const given: Settings = file ? fromFile(file, flags, object(schemas)) : {};
  for (const [key, schema] of Object.entries<z.ZodType>(schemas)) {
    const [name, value] = [keyName(key), flags[key]];
    // The parser reads --no-state as a folder named "false".
    if (value === false) throw new BadInput(`there is no --no-${name}; leave the setting out`);
    if (value === '') throw new BadInput(`--${name} needs a value`);
    if (value !== undefined) Object.assign(given, { [key]: check(labelled(`--${name}`, value), schema) });
  }
  if (!given.address) throw new BadInput('this node needs an address, such as --address 10.77.0.1/24');
  const config = { listen: { host: ANY_HOST, port: AODV_PORT }, peer: [], ...given, address: given.address };
  if (config.identity !== undefined && !flags.steered) config.defense ??= DEFAULT_DEFENSE;
  if (config.defense && registry.defense(config.defense).anchors && !config.anchors?.length) {
    throw new BadInput(
      `the defense ${config.defense.name} needs trusted nodes: name them, such as --anchors 10.77.0.1,10.77.0.5`,
    );
  }
  if (config.tun !== undefined && config.address.prefixLength > 30)
    throw new BadInput('--tun needs the mesh’s subnet, as in --address 10.77.0.1/24');
  if (config.directory !== undefined && config.identity === undefined && !flags.steered)
    throw new BadInput('--directory is of no use without --identity');
  checkLinks(config, given.listen !== undefined || (isRunning && !config.air));
  checkPeers(config);
  if (!config.defense && !flags.steered) {
    throw new BadInput(
      'this node has no identity and no defense: give it an --identity from `meshward ca issue`, or name a --defense (`none` believes whatever it is told)',
    );
  }
  return config;
}

/** Paths in the file are relative to it, and no shell has expanded their `~`. */
function fromFile(file: Source, { config }: Flags, schema: z.ZodType<Settings>): Settings {
  const given = check(file, schema);
  const absolute = (path: string) => resolve(dirname(String(config)), path.replace(/^~(?=\/|$)/, homedir));
  for (const key of PATHS) given[key] &&= absolute(given[key]);
  given.plugin &&= given.plugin.map(absolute);
  return given;
}

function checkLinks(config: Config, listens: boolean): void {
  const { air, listen, peer: peers } = config;
  const overUdp = listens || config.interface !== undefined || peers.length > 0;
  if (!air && !overUdp) throw new BadInput('this node needs a link: --interface NAME, or --peer ADDRESS=HOST:PORT');
  if (air && overUdp) throw new BadInput('--air goes with no other link');
  if (config.interface !== undefined && listen.host !== ANY_HOST) {
    throw new BadInput(`with --interface, listen on ${ANY_HOST}: a socket bound to one address hears no broadcasts`);
  }
  const { address: own, prefixLength } = config.address;
  if ((config.interface ?? config.tun) !== undefined && prefixLength <= 30 && own === broadcastOf(config.address))
    throw new BadInput(`${formatAddress(own)} is its subnet’s broadcast address; give the node another`);
}

export function checkPeers({ address: own, air, identity, listen, peer: peers }: Config): void {
  if (air && peers.length > 0) throw new BadInput('--air goes with no other link');
  const [addresses, endpoints] = [new Set([own.address]), new Set<string>()];
  for (const { address: mesh, endpoint } of peers) {
    const name = `the peer ${formatAddress(mesh)}`;
    if (addresses.has(mesh)) throw new BadInput(`${name} has the address of this node, or of another peer`);
    addresses.add(mesh);
    if (!endpoint) {
      if (identity !== undefined) continue;
      throw new BadInput(
        `${name} has no endpoint, and learning one needs an --identity; or write ${formatAddress(mesh)}=HOST:PORT`,
      );
    }
    if (endpoints.has(formatEndpoint(endpoint))) throw new BadInput(`${name} has the endpoint of another peer`);
    endpoints.add(formatEndpoint(endpoint));
    if (isIP(endpoint.host) === 6 && isIP(listen.host) !== 6)
      throw new BadInput(`${name} needs an IPv6 socket: --listen [::]:${listen.port}`);
  }
}
