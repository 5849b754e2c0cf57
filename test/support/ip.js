/** IP packets, made by the book and apart from the code under test. */
import { parseAddress } from '../../src/base/address.ts';

export function checksum(bytes) {
  let sum = 0;
  for (const [at, byte] of bytes.entries()) sum += at % 2 === 0 ? byte * 256 : byte;
  while (sum > 0xffff) sum = (sum % 65_536) + Math.floor(sum / 65_536);
  return 0xffff - sum;
}

/** Without a body, it is a ping. */
export function ipPacket({ from = '10.77.0.1', to = '10.77.0.2', protocol = 1, id = 0, place = 0x4000, body }) {
  const packet = Buffer.concat([Buffer.alloc(20), Buffer.from(body ?? [8, 0, 0xf7, 0xff, 0, 0, 0, 0])]);
  packet.set([0x45, 0, packet.length >> 8, packet.length, id >> 8, id, place >> 8, place, 64, protocol]);
  packet.writeUInt32BE(parseAddress(from), 12);
  packet.writeUInt32BE(parseAddress(to), 16);
  packet.writeUInt16BE(checksum(packet.subarray(0, 20)), 10);
  return packet;
}

/** With the timestamp option, as Linux sends them. */
export function tcpSegment({ id, sequence, data, port = 22, flags = 0x10, time = 1, spoilt = false }) {
  const header = [0x80, 0, 0, port, 0, 0, 0, 0, 0, 0, 0, 1, 0x80, flags, 1, 0, 0, 0, 0, 0];
  const body = Buffer.concat([Buffer.from([...header, 1, 1, 8, 10, 0, 0, 0, time, 0, 0, 0, 0]), data]);
  body.writeUInt32BE(sequence, 4);
  const packet = ipPacket({ protocol: 6, id, body });
  const pseudo = Buffer.concat([packet.subarray(12, 20), Buffer.from([0, 6, body.length >> 8, body.length])]);
  packet.writeUInt16BE(checksum(Buffer.concat([pseudo, body])) ^ Number(spoilt), 36);
  return packet;
}
