/** The daemon's settings: its flags, over its config file. */
import { isIP, SocketAddress } from 'node:net';
import { dirname, resolve } from 'node:path';
import { z } from 'zod';
import { DEFENSES } from '../src/defenses/list.ts';
import { readDocument } from '../src/input/document.ts';
import { BadInput } from '../src/input/errors.ts';
import { coordinate, share } from '../src/input/quantities.ts';
import { address, choice, listOf, object, optional, pairOf, scalar, text, whole } from '../src/input/schema.ts';
import { check, labelled } from '../src/input/source.ts';
import { attackChoice, defenseChoice, pluginOf } from '../src/node/choices.ts';
import { MAX_NEIGHBORS } from '../src/routing/blacklist.ts';
import { aodvOptions } from '../src/routing/parameters.ts';
import { MAX_ANCHORS } from '../src/scenario/network.ts';
import { type Address, formatAddress, type Subnet } from '../src/wire/address.ts';
import { AODV_PORT } from '../src/wire/messages.ts';
import { exposeRule, forwardRule } from './forward/forward.ts';

export interface Endpoint {
  readonly host: string;
  readonly port: number;
}

export interface Peer extends Endpoint {
  readonly address: Address;
}

const ANY_HOST = '0.0.0.0';
const MAX_RULES = 256;
const DEFAULT_DEFENSE = { name: 'receipts', options: {} };

/** Spelt as a socket spells a datagram's source, by which a peer is known. */
function canonicalIpv6(host: string): string | undefined {
  if (isIP(host) !== 6) return undefined;
  return host.replace(/^[^%]+/, (address) => new SocketAddress({ address, family: 'ipv6' }).address);
}

function parseEndpoint(value: string, lowestPort: number): Endpoint | undefined {
  const [, bracketed, plain, digits = AODV_PORT] = /^(?:\[([^\]]+)\]|([\w.-]+))(?::(\d+))?$/.exec(value) ?? [];
  const [host, port] = [bracketed ? canonicalIpv6(bracketed) : plain, whole(lowestPort, 65_535).safeParse(digits).data];
  return host === undefined || port === undefined ? undefined : { host, port };
}

const subnet = scalar('an address such as 10.77.0.1/24', (value): Subnet | undefined => {
  const [dotted, length = 24, ...more] = value.split('/');
  const [own, prefixLength] = [address.safeParse(dotted).data, whole(1, 32).safeParse(length).data];
  return own && prefixLength && more.length === 0 ? { address: own, prefixLength } : undefined;
});

const localEndpoint = scalar('an IP address and a port, such as 0.0.0.0:654', (value) => {
  const endpoint = parseEndpoint(value.replace(/^localhost\b/, '127.0.0.1').replace(/^:/, `${ANY_HOST}:`), 0);
  return endpoint && isIP(endpoint.host) ? endpoint : undefined;
});

const peer = scalar('ADDRESS=HOST:PORT, such as 10.77.0.2=example.org:654', (value): Peer | undefined => {
  const [dotted, remote = '', ...more] = value.split(/\s*=\s*/);
  const [own, endpoint] = [address.safeParse(dotted).data, parseEndpoint(remote, 1)];
  return own && endpoint && more.length === 0 ? { address: own, ...endpoint } : undefined;
});

/** As Linux allows, less what a shell or `ip` would read in its own way. */
const deviceName = scalar('a name of at most 15 letters and digits, such as mesh0', (value) =>
  /^[a-z\d][\w.-]{0,14}$/i.test(value) ? value : undefined,
);

const oneOrMore = <T>(schema: z.ZodType<T>, most: number) =>
  z.preprocess((input) => (Array.isArray(input) ? input : [input]), listOf(schema, most));

const commaSeparated = (input: unknown) => (typeof input === 'string' ? input.split(',') : input);

const SETTINGS = optional({
  address: subnet,
  listen: localEndpoint,
  peer: oneOrMore(peer, MAX_NEIGHBORS),
  interface: text,
  air: localEndpoint,
  defense: defenseChoice,
  attack: attackChoice,
  anchors: z.preprocess(commaSeparated, listOf(address, MAX_ANCHORS)),
  position: z.preprocess(commaSeparated, pairOf(coordinate, '100,250')),
  battery: share,
  identity: text,
  directory: text,
  tun: deviceName,
  mtu: whole(576, 65_535),
  forward: oneOrMore(forwardRule, MAX_RULES),
  expose: oneOrMore(exposeRule, MAX_RULES),
  metrics: localEndpoint,
  control: text,
  state: text,
  aodv: aodvOptions,
  logLevel: choice(['error', 'warn', 'info', 'debug', 'trace']),
  logFormat: choice(['text', 'json']),
});
const PATHS = ['identity', 'directory', 'control', 'state'] as const;

const settings = object(SETTINGS);
type Settings = z.output<typeof settings>;

export interface Config extends Settings {
  readonly address: Subnet;
  readonly listen: Endpoint;
  readonly peer: Peer[];
  /** Set by a Compose node alone, whose packet filter feeds it. */
  readonly overheardPort?: number;
}

export function loadConfig(flags: Readonly<Record<string, unknown>>): Config {
  const given: Settings = typeof flags.config === 'string' ? fromFile(flags.config) : {};
  for (const [key, schema] of Object.entries<z.ZodType>(SETTINGS)) {
    const flag = `--${key.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)}`;
    if (flags[key] !== undefined) Object.assign(given, { [key]: check(labelled(flag, flags[key]), schema) });
  }
  if (!given.address) throw new BadInput('this node needs an address, such as --address 10.77.0.1/24');
  const config = { listen: { host: ANY_HOST, port: AODV_PORT }, peer: [], ...given, address: given.address };
  if (config.identity !== undefined && !flags.steered) config.defense ??= DEFAULT_DEFENSE;
  if (config.defense && pluginOf(DEFENSES, config.defense)?.anchors && !config.anchors?.length) {
    throw new BadInput(
      `the defense ${config.defense.name} needs trusted nodes: name them, such as --anchors 10.77.0.1,10.77.0.5`,
    );
  }
  if (config.tun !== undefined && config.address.prefixLength > 30)
    throw new BadInput('--tun needs the mesh’s subnet, as in --address 10.77.0.1/24');
  checkLinks(config, given.listen !== undefined);
  if (!config.defense && !flags.steered) {
    throw new BadInput(
      'this node has no identity and no defense: give it an --identity from `meshward ca issue`, or name a --defense (`none` believes whatever it is told)',
    );
  }
  return config;
}

/** Paths in the file are relative to it. */
function fromFile(file: string): Settings {
  const given = check(readDocument(file), settings);
  for (const key of PATHS) given[key] &&= resolve(dirname(file), given[key]);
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
  const [addresses, endpoints] = [new Set([config.address.address]), new Set<string>()];
  for (const { address: mesh, host, port } of peers) {
    const name = `the peer ${formatAddress(mesh)}`;
    if (addresses.has(mesh)) throw new BadInput(`${name} has the address of this node, or of another peer`);
    if (endpoints.has(`${host} ${port}`)) throw new BadInput(`${name} has the endpoint of another peer`);
    if (isIP(host) === 6 && isIP(listen.host) !== 6)
      throw new BadInput(`${name} needs an IPv6 socket: --listen [::]:${listen.port}`);
    addresses.add(mesh);
    endpoints.add(`${host} ${port}`);
  }
}
