/** How large a packet may be, from what the link carries and what the defense adds. */
import { readFileSync } from 'node:fs';
import { isIP } from 'node:net';
import type { Plugin } from '../src/core/plugin.ts';
import { packedBytes } from '../src/core/wire/fields.ts';
import { DATA, HEADER_BYTES, MAX_DATAGRAM_BYTES } from '../src/core/wire/messages.ts';
import type { Config } from './config.ts';

const ETHERNET_MTU = 1500;
/** What every host must take (RFC 791). */
const LEAST_MTU = 576;
const IPV6_HEADER_BYTES = 48;
/** Packets fit the link on a path of this many hops. On a longer one the kernel may split their datagrams. */
const USUAL_HOPS = 8;

function overheadOf(defense: Plugin, hops: number): number {
  return 1 + packedBytes(DATA) + (defense.overheadBytes?.(hops) ?? 0);
}

export function mtuOfDevice(name: string): number | undefined {
  try {
    return Number(readFileSync(`/sys/class/net/${name}/mtu`, 'utf8'));
  } catch {
    return undefined;
  }
}

/** The largest packet that a datagram can hold at all, on the longest path. */
export function largestPacket(defense: Plugin, netDiameter: number): number {
  return MAX_DATAGRAM_BYTES - overheadOf(defense, netDiameter);
}

/** The largest packet whose datagram the link carries in one piece. The path to a peer is assumed to be an Ethernet. */
export function fittingPacket(config: Config, defense: Plugin): number {
  const own = config.interface === undefined ? undefined : mtuOfDevice(config.interface);
  const linkMtu = Math.min(own ?? ETHERNET_MTU, config.peer.length > 0 ? ETHERNET_MTU : Infinity);
  const headers = isIP(config.listen.host) === 6 ? IPV6_HEADER_BYTES : HEADER_BYTES;
  return Math.max(linkMtu - headers - overheadOf(defense, USUAL_HOPS), LEAST_MTU);
}
