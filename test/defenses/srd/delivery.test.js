import { describe, expect, test } from 'vitest';
import { TEST_TEXT } from '../../../src/runtime/node/test-traffic.ts';
import { blackHoleLayouts, poisonedRelay } from '../../support/layouts.js';
import { linked, Network, simulate } from '../../support/network.js';

const line = { ...linked('a-b-c-d'), flows: [{ from: 'a', to: 'd', rate: 10 }], defense: 'srd', duration: 15 };

describe.each([
  ['with link feedback', {}, {}],
  ['with HELLOs', { radio: { linkFeedback: false } }, {}],
  ['comparing unsigned', { aodv: { sequenceComparison: 'unsigned' } }, {}],
  ['when they turn bad late', {}, { from: 4 }],
])('%s', (_, settings, timing) => {
  test.each(blackHoleLayouts(timing))('delivers past %s', (_, scenario) => {
    const result = simulate({ ...scenario, ...settings, defense: 'srd', duration: 10 });
    expect(result.deliveryRatio).toBeGreaterThanOrEqual(0.98);
    expect(result.dropped.attacker).toBe(0);
  });
});

test('a black hole’s reply is well formed and bound to the request, and fails on its signature alone', () => {
  const network = new Network({ ...poisonedRelay('first', 'blackhole'), defense: 'srd', duration: 3 });
  expect(network.run().malformed).toBe(0);
  expect(network.eventsOf('refused', 'first').map(({ reason }) => reason)).toEqual(['its signature is wrong']);
});

test('one request and one reply give both a route and a key', () => {
  const network = new Network({ ...line, aodv: { ttlStart: 3 } });
  expect(network.run().deliveryRatio).toBe(1);
  const control = network.frames.filter(({ message }) => message.kind !== 'DATA');
  expect(control.map(({ from, message }) => `${from} ${message.kind}`)).toEqual([
    'a RREQ',
    'b RREQ',
    'c RREQ',
    'd RREP',
    'c RREP',
    'b RREP',
  ]);
});

test('a known payload is on the air under none, and nowhere under srd', () => {
  const shows = (defense) => {
    const network = new Network({ ...line, defense });
    expect(network.run().deliveryRatio).toBe(1);
    return network.frames.some(({ bytes }) => Buffer.from(bytes).includes(TEST_TEXT));
  };
  expect([shows('none'), shows('srd')]).toEqual([true, false]);
});

test('the same seed gives the same keys and bytes', () => {
  const bytes = (seed) => {
    const network = new Network({ ...line, seed, duration: 3 });
    network.run();
    return Buffer.concat(network.frames.map((frame) => frame.bytes));
  };
  expect(bytes(1).equals(bytes(1))).toBe(true);
  expect(bytes(1).equals(bytes(2))).toBe(false);
});
