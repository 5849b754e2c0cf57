import { describe, expect, it } from 'vitest';
import { A, B, Bench, C, data, hello, relayBench, rrep } from '../../support/bench.js';
import { runLoopFree } from '../../support/invariants.js';
import { linked, Network } from '../../support/network.js';

const line = (events) =>
  new Network({
    ...linked('a-b-c'),
    radio: { linkFeedback: false },
    duration: 20,
    flows: [{ from: 'a', to: 'c', rate: 10 }],
    events,
  });

describe('silence', () => {
  it.each([
    [undefined, 2000],
    [200, 400],
    [2500, 5000],
  ])('after a HELLO with the interval %s breaks the link in %i ms', (intervalMs, at) => {
    const bench = relayBench()
      .hear(B, hello(B, 1, intervalMs))
      .wait(5500);
    expect(bench.eventsOf('linkLost')).toMatchObject([{ neighbor: B, reason: 'silence', at }]);
    expect(bench.sent('RERR')).toMatchObject([{ to: A, at }]);
  });

  it('is ended by any frame, even one for another node', () => {
    const bench = relayBench().hear(B, hello(B)).wait(1900).hear(B, data(), C).wait(3000);
    expect(bench.eventsOf('linkLost')).toMatchObject([{ at: 3900 }]);
  });

  it('means nothing from a neighbour that never sent HELLOs', () => {
    expect(relayBench().wait(5000).route().valid).toBe(true);
  });

  it('makes a node ask its next hop three times before it gives it up', () => {
    const bench = new Bench({ linkFeedback: false }).hear(B, rrep()).send().wait(2500);
    expect(bench.sent('RREQ')).toMatchObject([1400, 1600, 1800].map((at) => ({ at, to: B, destination: B, ttl: 1 })));
    expect(bench.eventsOf('linkLost')).toMatchObject([{ at: 2000 }]);
  });

  it('reveals a cut link within two intervals where the link gives no feedback', () => {
    const network = line([{ at: 5, cut: ['b', 'c'] }]);
    network.run(7.01);
    expect(network.eventsOf('linkLost', 'b')).toMatchObject([{ neighbor: network.addressOf('c'), reason: 'silence' }]);
    network.run(8);
    expect(network.route('a', 'c').valid).toBe(false);
  });
});

it('a link stays up while data flows, though every HELLO is lost', () => {
  const network = line([]);
  network.intercept = ({ message, to }) => !(message.kind === 'RREP' && to === '*');
  const result = network.run();
  expect(result.control.hellos).toBeGreaterThan(30);
  expect(network.eventsOf('linkLost')).toEqual([]);
  expect(result.deliveryRatio).toBe(1);
});

it('with neither HELLOs nor link feedback, data cannot keep a route alive until its next hop has forgotten it', () => {
  const network = new Network({
    ...linked('a-b-d', 'a-x-b'),
    radio: { linkFeedback: false },
    aodv: { hello: false },
    duration: 40,
    flows: [
      { from: 'a', to: 'd', rate: 1, start: 1 },
      { from: 'b', to: 'd', rate: 1, start: 30 },
    ],
    events: [
      { at: 3, cut: ['a', 'b'] },
      { at: 3, cut: ['b', 'd'] },
    ],
  });
  runLoopFree(network);
  expect(network.eventsOf('searching', 'a').find(({ at }) => at > 3).at).toBe(14);
});
