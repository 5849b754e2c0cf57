import { expect, test } from 'vitest';
import { parseAddress } from '../../src/base/address.ts';
import { packedKey } from '../../src/base/cache.ts';
import { A, Bench, rreq } from '../support/bench.js';

test('no two pairs share a key', () => {
  const edges = [0, 2 ** 21, 2 ** 22, 0x0a000000, 0x0a200000, 2 ** 31, 2 ** 32 - 2 ** 21, 2 ** 32 - 2];
  const numbers = edges.flatMap((edge) => [edge - 1, edge, edge + 1]);
  const keys = numbers.flatMap((first) => numbers.map((second) => packedKey(first, second)));
  expect(new Set(keys).size).toBe(numbers.length ** 2);
});

test('a link within one /11, and a request with a small id, have a number as their key', () => {
  const [one, other] = ['10.0.0.1', '10.31.255.254'].map(parseAddress);
  expect([typeof packedKey(one, other), typeof packedKey(one, 70_000)]).toEqual(['number', 'number']);
});

test('requests whose ids differ only in their high bits are both relayed', () => {
  const bench = new Bench().hear(A, rreq({ id: 5 })).hear(A, rreq({ id: 5 + 2 ** 21 }));
  expect(bench.sent('RREQ').map(({ id }) => id)).toEqual([5, 5 + 2 ** 21]);
});
