/** Puts another datagram into a captured packet. */
import { checksumOf, sumOf, UDP } from '../core/wire/ip.ts';
import type { Datagram } from './capture-reader.ts';
import { unwrap } from './link-layers.ts';
import type { CapturedPacket } from './pcap-common.ts';

const DONT_FRAGMENT = 0x4000;

/**
 * The link's header and trailer, the addresses and the ports stay. IP options and extension headers go, so the last
 * fragment of a datagram becomes a whole one.
 */
export function withDatagram(packet: CapturedPacket, { ports }: Datagram, payload: Uint8Array): CapturedPacket {
  const old = unwrap(packet.linkType, packet.bytes) as Buffer;
  const udp = Buffer.concat([Buffer.alloc(8), payload]);
  udp.writeUInt16BE(ports.from, 0);
  udp.writeUInt16BE(ports.to, 2);
  udp.writeUInt16BE(udp.length, 4);
  const { header, addresses, oldLength } = (old.readUInt8(0) >>> 4 === 4 ? ipv4For : ipv6For)(old, udp.length);
  udp.writeUInt16BE(checksumOf(sumOf(addresses) + UDP + udp.length + sumOf(udp)) || 0xffff, 6);
  const link = packet.bytes.subarray(0, packet.bytes.length - old.length);
  const bytes = Buffer.concat([link, header, udp, old.subarray(oldLength)]);
  return { ...packet, bytes, length: bytes.length };
}

function ipv4For(old: Buffer, udpLength: number) {
  const header = Buffer.from(old.subarray(0, 20));
  header.writeUInt8(0x45, 0);
  header.writeUInt16BE(header.length + udpLength, 2);
  header.writeUInt16BE(old.readUInt16BE(6) & DONT_FRAGMENT, 6);
  header.writeUInt16BE(0, 10);
  header.writeUInt16BE(checksumOf(sumOf(header)), 10);
  return { header, addresses: header.subarray(12), oldLength: old.readUInt16BE(2) };
}

function ipv6For(old: Buffer, udpLength: number) {
  const header = Buffer.from(old.subarray(0, 40));
  header.writeUInt16BE(udpLength, 4);
  header.writeUInt8(UDP, 6);
  return { header, addresses: header.subarray(8), oldLength: header.length + old.readUInt16BE(4) };
}
