/**
 * IP packets from the mesh, joined for a TUN device and split again. Each follows its length. The target mends the
 * checksums, which would stop nearly every input.
 */
import assert from 'node:assert';
import { split, TcpCoalescer } from '../../daemon/tun/segments.ts';
import { checksumOf, ipHeaderOf, sumOf, TCP } from '../../src/core/wire/ip.ts';

const HEADERS = '4500002c 00004000 40060000 0a4d0001 0a4d0003 04000016 0000000N 00000001 50100100 00000000';

export const seeds = () => [
  Buffer.from([0, 4, 8].map((n) => `2c ${HEADERS.replace('N', n)} 61626364`.replaceAll(' ', '')).join(''), 'hex'),
];

function mend(packet) {
  packet.writeUInt16BE(packet.length, 2);
  packet.fill(0, 10, 12).fill(0, 36, 38);
  packet.writeUInt16BE(checksumOf(sumOf(packet, 0, 20)), 10);
  packet.writeUInt16BE(checksumOf(sumOf(packet, 12) + TCP + packet.length - 20), 36);
}

/** Joining gives the segments new ids, and so new checksums of their IP headers. */
const withoutIds = (packets) => packets.map((packet) => Buffer.from(packet).fill(0, 4, 6).fill(0, 10, 12));

export function run(input) {
  const [given, written] = [[], []];
  const joiner = new TcpCoalescer((prefixed) => written.push(Buffer.from(prefixed)));
  for (let at = 0; at < input.length; at += 1 + input[at]) {
    const packet = Buffer.from(input.subarray(at + 1, at + 1 + input[at]));
    if (packet.length >= 40) mend(packet);
    if (!ipHeaderOf(packet)) continue;
    given.push(packet);
    joiner.add(packet);
  }
  joiner.flush();
  assert.deepEqual(withoutIds(written.flatMap(split)), withoutIds(given));
  return written.length < given.length;
}
