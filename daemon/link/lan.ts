/** The neighbours on `--interface`, each of which is known by the source address of its datagrams. */
import { networkInterfaces } from 'node:os';
import {
  type Address,
  BROADCAST,
  broadcastOf,
  formatAddress,
  inSubnet,
  parseAddress,
  type Subnet,
} from '../../src/base/address.ts';
import { BadInput } from '../../src/base/errors.ts';
import { unknownName } from '../../src/base/input/names.ts';
import type { UdpTarget } from './udp/socket.ts';

/** Each table is emptied when it is full: under a flood of sources, a datagram costs what it would without one. */
const MAX_REMEMBERED = 4096;

function remember<K, V>(table: Map<K, V>, key: K, value: V): V {
  if (table.size >= MAX_REMEMBERED) table.clear();
  table.set(key, value);
  return value;
}

export class Lan {
  private readonly sources = new Map<string, Address>();
  private readonly targets = new Map<Address, UdpTarget>();

  constructor(private readonly subnet: Subnet) {}

  at(host: string): Address | undefined {
    const known = this.sources.get(host);
    if (known !== undefined) return known;
    const source = parseAddress(host);
    return source && inSubnet(this.subnet, source) ? remember(this.sources, host, source) : undefined;
  }

  /** All the nodes of an interface use one port. */
  targetOf(address: Address, port: number, ttl: number): UdpTarget | undefined {
    const known = this.targets.get(address);
    if (known?.ttl === ttl) return known;
    // ns-3 hears only the subnet's broadcast address, and every other implementation hears that too.
    const to = address === BROADCAST ? broadcastOf(this.subnet) : address;
    if (!inSubnet(this.subnet, to)) return undefined;
    return remember(this.targets, address, { host: known?.host ?? formatAddress(to), port, ttl, isLocal: true });
  }
}

/** The interface must have the node's address, or its neighbours would take it for another. */
export function subnetOn(name: string, { address }: Subnet): Subnet {
  const all = networkInterfaces();
  if (!Object.hasOwn(all, name))
    throw new BadInput(
      `${unknownName('interface', name, Object.keys(all))} (one that is down, or has no address, does not count)`,
    );
  const own = all[name]?.find((entry) => entry.address === formatAddress(address));
  if (!own?.cidr)
    throw new BadInput(`${name} does not have the address ${formatAddress(address)}; add it with \`ip address add\``);
  return { address, prefixLength: Number(own.cidr.split('/')[1]) };
}
