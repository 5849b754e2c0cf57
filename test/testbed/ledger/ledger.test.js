import { expect, test } from 'vitest';
import { Histogram } from '../../../src/testbed/ledger/histogram.ts';
import { linked, Network, simulate, withNodes } from '../../support/network.js';

const flow = { from: 'a', to: 'c', rate: 10, start: 2, stop: 12 };
const line = { ...linked('a-b-c'), flows: [flow], duration: 13 };

test('a result adds up as it does on paper', () => {
  // Rings of 1 and 3: a, then a and b, send 27 bytes each. c and b send a RREP of 20.
  const controlBytes = 3 * 27 + 2 * 20;
  expect(simulate(line)).toMatchObject({
    version: 1,
    backend: 'sim',
    sent: 100,
    delivered: 100,
    inFlight: 0,
    dropped: { attacker: 0, link: 0 },
    ceiling: 1,
    throughputBps: 10 * 512 * 8,
    meanHops: 2,
    control: { packets: 5, bytes: controlBytes, hellos: 0, helloBytes: 0 },
    bytesOnAir: controlBytes + 5 * 28 + 200 * (512 + 15 + 28),
    flows: [{ from: 'a', to: 'c', sent: 100, delivered: 100 }],
  });
});

test('packets still queued at the end are neither lost nor delivered', () => {
  const result = simulate({ ...line, links: [['a', 'b']] });
  expect(result).toMatchObject({ sent: 100, delivered: 0, inFlight: 100, ceiling: 0 });
});

test('a long run forgets old packets, and still counts them', () => {
  const result = simulate({ ...line, links: [['a', 'b']], flows: [{ ...flow, stop: 600 }], duration: 700 });
  expect(result).toMatchObject({ sent: 5980, inFlight: 0, dropped: { noRoute: 5980 } });
});

test('an altered packet is not delivered, and a repeated one is delivered once', () => {
  const network = new Network(line);
  network.intercept = ({ message }, receiver) =>
    receiver === 'c' && message.id === 7 && message.payload
      ? { ...message, payload: message.payload.map((byte) => byte ^ 1) }
      : true;
  network.run(5);
  network.inject('b', 'c', network.sent('DATA', 'b')[0].bytes);
  expect(network.run()).toMatchObject({ delivered: 99, duplicates: 1, dropped: { altered: 1 } });
});

test('the ceiling follows cuts, and counts no link that works one way', () => {
  const events = [
    { at: 4.95, cut: ['b', 'c'] },
    { at: 6.95, restore: ['b', 'c'] },
  ];
  expect(simulate({ ...line, events }).ceiling).toBe(0.8);
  expect(simulate({ ...line, links: [['a', 'b'], { from: 'b', to: 'c', oneWay: true }] }).ceiling).toBe(0);
});

test('a source that has not joined yet loses its packets', () => {
  expect(simulate(withNodes(line, { a: { joins: 6.95 } }))).toMatchObject({
    delivered: 50,
    ceiling: 0.5,
    dropped: { nodeDown: 50 },
  });
});

test('an attacker’s transmissions are no part of the overhead', () => {
  const network = new Network({ ...line, ...withNodes(linked('a-b-c', 'a-m'), { m: { attack: 'blackhole' } }) });
  expect(network.run().control.packets).toBe(1);
  expect(network.sent('RREP', 'm')).toHaveLength(1);
});

test('percentiles are right to a quarter of a percent', () => {
  const histogram = new Histogram();
  for (let ms = 1; ms <= 1000; ms++) histogram.add(ms);
  const { mean, p50, p95 } = histogram.summary();
  expect(mean).toBe(500.5);
  expect(Math.abs(p50 / 500 - 1)).toBeLessThan(0.0025);
  expect(Math.abs(p95 / 950 - 1)).toBeLessThan(0.0025);
});

test('the same seed gives the same run, and another seed another', () => {
  const lossy = { ...line, radio: { loss: 0.4, jitter: '2ms' } };
  expect(simulate(lossy)).toEqual(simulate(lossy));
  expect(simulate(lossy, { seed: 2 }).delayMs).not.toEqual(simulate(lossy).delayMs);
});
