import fc from 'fast-check';
import { expect, test } from 'vitest';
import { coalesce } from '../../../daemon/link/udp/gso.ts';
import { propertySettings } from '../../support/random-networks.js';

function batchesOf(datagrams, largest = Infinity) {
  const batches = [];
  for (const [id, [host, length]] of datagrams.entries())
    coalesce(batches, { id, bytes: { length } }, { host, port: 654, ttl: 1 }, largest);
  return batches;
}
const lengths = (batches) => batches.map(({ segments }) => segments.length);

test('large datagrams of one target make a batch, though others come between; small or refused ones go singly', () => {
  const mixed = [1400, 60, 1400, 60, 900, 900].map((length) => [length < 100 ? 'b' : 'a', length]);
  expect(lengths(batchesOf(mixed))).toEqual([3, 1, 1, 1]);
  expect(lengths(batchesOf(mixed, 1399))).toEqual([1, 1, 1, 1, 2]);
});

test('each target keeps its order, and each batch is one that the kernel cuts into the same datagrams', () => {
  const datagram = fc.tuple(fc.constantFrom(...'aaaaaabcdef'), fc.constantFrom(20, 600, 600, 600, 1400, 40_000));
  const property = fc.property(fc.array(datagram, { maxLength: 200, size: 'max' }), (datagrams) => {
    const batches = batchesOf(datagrams);
    for (const host of 'abcdef')
      expect(
        batches.flatMap(({ target, segments }) => (target.host === host ? segments.map(({ id }) => id) : [])),
      ).toEqual(datagrams.flatMap(([to], id) => (to === host ? id : [])));
    for (const { size, segments } of batches) {
      const sizes = segments.map(({ bytes }) => bytes.length);
      expect(sizes.slice(0, -1).every((one) => one === size) && sizes.at(-1) <= size).toBe(true);
      expect(sizes.reduce((sum, one) => sum + one)).toBeLessThanOrEqual(65_507);
    }
  });
  fc.assert(property, propertySettings(40));
  expect(lengths(batchesOf(Array(70).fill(['a', 600])))).toEqual([24, 24, 22]);
});
