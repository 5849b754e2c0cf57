/** Reads the IPv4 or IPv6 header in front of UDP. Checksums are not checked: offloading leaves them wrong in captures. */
import { SocketAddress } from 'node:net';
import { type Address, formatAddress } from '../base/address.ts';
import { UDP } from '../core/wire/ip.ts';
import type { Fragment } from './ip-reassembly.ts';

const IPV6_FRAGMENT = 44;
/** Hop-by-hop, routing and destination options. */
const IPV6_SKIPPED = [0, 43, 60];

export interface IpPacket {
  readonly from: string;
  readonly to: string;
  /** As much of the payload as was captured. */
  readonly payload: Buffer;
  /** The length of the payload as it was sent. */
  readonly length: number;
  readonly fragment: Fragment | undefined;
}

/** Undefined unless the packet carries UDP. */
export function readIp(packet: Buffer): IpPacket | undefined {
  const version = (packet[0] ?? 0) >>> 4;
  if (version === 4 && packet.length >= 20) return readIpv4(packet);
  return version === 6 && packet.length >= 40 ? readIpv6(packet) : undefined;
}

function readIpv4(packet: Buffer): IpPacket | undefined {
  const [start, end] = [(packet.readUInt8(0) & 15) * 4, packet.readUInt16BE(2)];
  if (packet[9] !== UDP || start < 20 || end < start) return undefined;
  const address = (at: number) => formatAddress(packet.readUInt32BE(at) as Address);
  const [from, to, word] = [address(12), address(16), packet.readUInt16BE(6)];
  const fragment =
    word & 0x3fff
      ? { key: `${from} ${to} ${packet.readUInt16BE(4)}`, offset: (word & 0x1fff) * 8, last: !(word & 0x2000) }
      : undefined;
  return { from, to, payload: packet.subarray(start, end), length: end - start, fragment };
}

function readIpv6(packet: Buffer): IpPacket | undefined {
  const end = 40 + packet.readUInt16BE(4);
  let [next, start] = [packet.readUInt8(6), 40];
  let fragment: Fragment | undefined;
  while (next !== UDP && start + 8 <= packet.length) {
    if (next === IPV6_FRAGMENT) {
      const word = packet.readUInt16BE(start + 2);
      const key = `${packet.toString('hex', 8, 40)} ${packet.readUInt32BE(start + 4)}`;
      fragment = { key, offset: word & 0xfff8, last: !(word & 1) };
    } else if (!IPV6_SKIPPED.includes(next)) return undefined;
    const length = next === IPV6_FRAGMENT ? 8 : 8 + 8 * packet.readUInt8(start + 1);
    next = packet.readUInt8(start);
    start += length;
  }
  if (next !== UDP || end < start) return undefined;
  const [from, to] = [formatIpv6(packet, 8), formatIpv6(packet, 24)];
  return { from, to, payload: packet.subarray(start, end), length: end - start, fragment };
}

function formatIpv6(packet: Buffer, at: number): string {
  const address = packet.toString('hex', at, at + 16).replace(/.{4}(?!$)/g, '$&:');
  return new SocketAddress({ address, family: 'ipv6' }).address;
}
