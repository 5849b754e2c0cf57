/** Writes frames as a sniffer on an Ethernet would record them. */
import { type Address, BROADCAST } from '../base/address.ts';
import type { OutgoingFrame } from '../core/wire/frame.ts';
import { checksumOf, sumOf, UDP } from '../core/wire/ip.ts';
import { AODV_PORT, HEADER_BYTES } from '../core/wire/messages.ts';
import { MAX_CAPTURED_BYTES } from './pcap-common.ts';

const LINKTYPE_ETHERNET = 1;
const [RECORD_BYTES, ETHERNET_BYTES, IP_BYTES] = [16, 14, 20];

export function pcapHeader(): Buffer {
  const header = Buffer.alloc(24);
  header.writeUInt32LE(0xa1b2c3d4, 0);
  header.writeUInt16LE(2, 4);
  header.writeUInt16LE(4, 6);
  header.writeUInt32LE(MAX_CAPTURED_BYTES, 16);
  header.writeUInt32LE(LINKTYPE_ETHERNET, 20);
  return header;
}

/** `epochMs` is the time since 1970. */
export function pcapRecord(epochMs: number, { from, to, bytes, ttl }: OutgoingFrame): Buffer {
  const length = ETHERNET_BYTES + HEADER_BYTES + bytes.length;
  const record = Buffer.alloc(RECORD_BYTES + length);
  const microseconds = Math.round(epochMs * 1000);
  record.writeUInt32LE(Math.floor(microseconds / 1e6), 0);
  record.writeUInt32LE(microseconds % 1e6, 4);
  record.writeUInt32LE(length, 8);
  record.writeUInt32LE(length, 12);

  const ethernet = record.subarray(RECORD_BYTES);
  writeMac(ethernet, 0, to);
  writeMac(ethernet, 6, from);
  ethernet.writeUInt16BE(0x0800, 12);

  const ip = ethernet.subarray(ETHERNET_BYTES);
  ip.writeUInt8(0x45, 0);
  ip.writeUInt16BE(HEADER_BYTES + bytes.length, 2);
  ip.writeUInt8(ttl, 8);
  ip.writeUInt8(UDP, 9);
  ip.writeUInt32BE(from, 12);
  ip.writeUInt32BE(to, 16);
  ip.writeUInt16BE(checksumOf(sumOf(ip, 0, IP_BYTES)), 10);

  const udp = ip.subarray(IP_BYTES);
  udp.writeUInt16BE(AODV_PORT, 0);
  udp.writeUInt16BE(AODV_PORT, 2);
  udp.writeUInt16BE(udp.length, 4);
  udp.set(bytes, 8);
  const pseudoHeader = from + to + UDP + udp.length;
  udp.writeUInt16BE(checksumOf(pseudoHeader + sumOf(udp)) || 0xffff, 6);
  return record;
}

/** A locally administered address, with the IP address in its last four bytes. */
function writeMac(target: Buffer, at: number, address: Address): void {
  target.writeUInt16BE(address === BROADCAST ? 0xffff : 0x0200, at);
  target.writeUInt32BE(address, at + 2);
}
