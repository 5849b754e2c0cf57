/** IP packets, as a TUN device or another node gives them. */
import assert from 'node:assert';
import { hostUnreachable, ipHeaderOf, udpPortsOf } from '../../src/core/wire/ip.ts';

export const seeds = () =>
  [
    '4500001c 00000000 40010000 0a4d0001 0a4d0003 08000000 00010001',
    '46000022 00000000 40110000 0a4d0001 0a4d0003 01010100 028e028e 000a0000 6869',
    '45000018 00000003 40060000 0a4d0001 0a4d0003 00000000',
  ].map((text) => Buffer.from(text.replaceAll(' ', ''), 'hex'));

/** Bytes with a right checksum add up to a multiple of 65,535. */
const checks = (bytes) => bytes.reduce((sum, byte, at) => sum + (at % 2 ? byte : 256 * byte), 0) % 65_535 === 0;

export function run(packet) {
  const header = ipHeaderOf(packet);
  if (!header) return false;
  udpPortsOf(packet, header);
  const error = hostUnreachable(packet, header);
  if (!error) return true;
  const back = ipHeaderOf(error);
  assert.deepEqual([back.source, back.destination], [header.destination, header.source]);
  assert(checks(error.subarray(0, back.length)) && checks(error.subarray(back.length)), 'a wrong checksum');
  assert.equal(hostUnreachable(error, back), undefined, 'an error about an error');
  return true;
}
