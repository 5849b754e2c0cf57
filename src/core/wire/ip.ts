/** Ordinary IPv4 packets (RFC 791) as the mesh carries them, and the ICMP error for one that it cannot (RFC 792). */
import type { Address } from '../../base/address.ts';

const ICMP = 1;
export const [TCP, UDP] = [6, 17];
const IP_HEADER_BYTES = 20;
/** An ICMP error quotes the IP header and this much more. */
const QUOTED_BYTES = 8;
const HOST_UNREACHABLE = [3, 1];
/** Of all ICMP messages, only echoes and timestamps are no errors themselves. */
const ICMP_QUERIES = [0, 8, 13, 14];

export interface IpHeader {
  readonly source: Address;
  readonly destination: Address;
  readonly protocol: number;
  readonly length: number;
  /** Whether the next header follows, as it does not in a later fragment. */
  readonly isFirst: boolean;
  /** Whether it is no fragment. */
  readonly isWhole: boolean;
}

const short = (bytes: Uint8Array, at: number): number => ((bytes[at] ?? 0) << 8) | (bytes[at + 1] ?? 0);
const addressAt = (bytes: Uint8Array, at: number) => (short(bytes, at) * 65_536 + short(bytes, at + 2)) as Address;

/** Returns nothing unless the bytes are exactly one IPv4 packet. */
export function ipHeaderOf(packet: Uint8Array): IpHeader | undefined {
  const length = 4 * ((packet[0] ?? 0) - 0x40);
  if (length < IP_HEADER_BYTES || length > 60 || length > packet.length || short(packet, 2) !== packet.length)
    return undefined;
  const [source, destination] = [addressAt(packet, 12), addressAt(packet, 16)];
  const [protocol, place] = [packet[9] as number, short(packet, 6)];
  return { source, destination, protocol, length, isFirst: (place & 0x1fff) === 0, isWhole: (place & 0x3fff) === 0 };
}

export function udpPortsOf(packet: Uint8Array, header: IpHeader): { from: number; to: number } | undefined {
  if (header.protocol !== UDP || !header.isFirst) return undefined;
  return { from: short(packet, header.length), to: short(packet, header.length + 2) };
}

/** The bytes as words, added up for a checksum (RFC 1071). Such sums can be added to each other. */
export function sumOf(bytes: Uint8Array, from = 0, to = bytes.length): number {
  let [sum, at] = [0, from];
  if (to - from > 64) {
    const view = new DataView(bytes.buffer, bytes.byteOffset);
    for (; at + 8 <= to; at += 8) sum += view.getUint32(at) + view.getUint32(at + 4);
  }
  for (; at < to; at += 2) sum += ((bytes[at] as number) << 8) | (at + 1 < to ? (bytes[at + 1] as number) : 0);
  return sum;
}

/** It is 0 for bytes that hold their right checksum. */
export function checksumOf(sum: number): number {
  return sum === 0 ? 0xffff : 0xfffe - ((sum - 1) % 0xffff);
}

/**
 * In the name of the missing host, since Linux drops a packet that comes in with one of its own addresses as the source.
 * Nothing where RFC 1122, section 3.2.2, forbids an error.
 */
export function hostUnreachable(packet: Uint8Array, header: IpHeader): Uint8Array | undefined {
  if (!header.isFirst || (header.protocol === ICMP && !ICMP_QUERIES.includes(packet[header.length] ?? -1)))
    return undefined;
  const error = Buffer.concat([Buffer.alloc(IP_HEADER_BYTES + 8), packet.subarray(0, header.length + QUOTED_BYTES)]);
  error.set([0x45, 0, 0, error.length, 0, 0, 0, 0, 64, ICMP]);
  error.writeUInt32BE(header.destination, 12);
  error.writeUInt32BE(header.source, 16);
  error.writeUInt16BE(checksumOf(sumOf(error, 0, IP_HEADER_BYTES)), 10);
  error.set(HOST_UNREACHABLE, IP_HEADER_BYTES);
  error.writeUInt16BE(checksumOf(sumOf(error, IP_HEADER_BYTES)), IP_HEADER_BYTES + 2);
  return error;
}
