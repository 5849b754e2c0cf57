/** The datagrams between a daemon and the air. */
import assert from 'node:assert';
import { fromAir, toAir } from '../../src/runtime/air-protocol.ts';

export const seeds = () =>
  [false, true].map((failed) => Buffer.from(toAir({ from: 1, to: 2, ttl: 3, bytes: Buffer.of(4, 0) }, failed)));

export function run(datagram) {
  const frame = fromAir(datagram);
  if (frame) assert.deepEqual(fromAir(Buffer.from(toAir(frame, frame.failed))), frame);
  return frame !== undefined;
}
