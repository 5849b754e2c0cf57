import { describe, expect, test } from 'vitest';
import { linked, Network, simulate } from '../../support/network.js';

const pair = (radio, flow = {}) => ({ nodes: ['a', 'b'], radio, flows: [{ from: 'a', to: 'b', rate: 10, ...flow }] });

test('range decides who hears whom, unless links are listed', () => {
  const apart = (x) => ({
    ...pair({ range: 250 }),
    nodes: [
      { name: 'a', at: [0, 0] },
      { name: 'b', at: [x, 200] },
    ],
  });
  expect(simulate(apart(150)).deliveryRatio).toBe(1);
  expect(simulate(apart(151)).delivered).toBe(0);
  expect(simulate({ ...apart(151), links: [['a', 'b']] }).deliveryRatio).toBe(1);
});

test('a frame takes its airtime and the link’s delay', () => {
  const delay = (radio) => simulate(pair(radio)).delayMs.mean;
  expect(delay({ delay: '20ms' }) - delay({})).toBeCloseTo(20, 0);
  expect(delay({ rate: '100kbit' }) - delay({ rate: '200kbit' })).toBeGreaterThan((555 * 8) / 200 - 0.1);
});

test('jitter spreads the delay both ways', () => {
  const [steady, jittery] = ['0ms', '10ms'].map((jitter) => simulate(pair({ delay: '20ms', jitter })).delayMs);
  expect(jittery.p95 - steady.p95).toBeGreaterThan(7);
  expect(Math.abs(jittery.mean - steady.mean)).toBeLessThan(1.5);
});

test('loss is for each attempt, and retries hide it', () => {
  const lossy = (retries) => ({
    ...pair({ retries, linkFeedback: false }, { rate: 100 }),
    aodv: { hello: false, deletePeriod: 60 },
    events: [{ at: 1.1, change: { from: 'a', to: 'b', loss: 0.2 } }],
  });
  const bare = simulate(lossy(0));
  expect(bare.deliveryRatio).toBeCloseTo(0.8, 1);
  expect(bare.dropped.link).toBe(bare.sent - bare.delivered);
  expect(simulate(lossy(6)).deliveryRatio).toBeGreaterThan(0.995);
});

test('a sender learns that its unicast failed', () => {
  const network = new Network({ ...pair({}), events: [{ at: 5, cut: ['a', 'b'] }] });
  network.run(5.2);
  expect(network.eventsOf('linkLost', 'a')).toMatchObject([{ reason: 'feedback' }]);
});

test('a radio carries no more than its rate, and drops the excess', () => {
  const result = simulate(pair({ rate: '200kbit' }, { rate: 100, stop: 30 }));
  expect(result.throughputBps).toBeLessThan(200_000);
  expect(result.throughputBps).toBeGreaterThan(100_000);
  expect(result.dropped.congestion).toBeGreaterThan(1000);
});

describe('a shared channel', () => {
  const greedy = { rate: 400, stop: 4 };
  const throughput = (scenario) => simulate({ duration: 4, ...scenario }).throughputBps;
  const twoPairs = (gap, radio) => ({
    radio,
    nodes: ['a', 'b', 'c', 'd'].map((name, at) => ({ name, at: [10 * at + (at > 1 ? gap : 0), 0] })),
    flows: [
      { from: 'a', to: 'b', ...greedy },
      { from: 'c', to: 'd', ...greedy },
    ],
  });

  test('is divided between senders that hear each other, and used twice by those that do not', () => {
    const alone = throughput(pair({}, greedy));
    expect(throughput(twoPairs(0)) / alone).toBeCloseTo(1, 0);
    expect(throughput(twoPairs(1000)) / alone).toBeCloseTo(2, 1);
    expect(throughput(twoPairs(0, { shared: false })) / alone).toBeCloseTo(2, 1);
  });

  test('loses broadcasts where hidden nodes meet, but not where the senders hear each other', () => {
    const hellosHeard = (...paths) => {
      const network = new Network({
        ...linked(...paths),
        aodv: { hello: 'always', helloInterval: '10ms' },
        duration: 10,
      });
      let heard = 0;
      network.intercept = (_, receiver) => void (receiver === 'b' && heard++);
      network.run();
      return heard / network.frames.filter(({ from }) => from !== 'b').length;
    };
    expect(hellosHeard('a-b-c')).toBeLessThan(0.9);
    expect(hellosHeard('a-b-c-a')).toBeGreaterThan(0.99);
  });

  test('saturates on a chain, at a fraction of what one hop carries', () => {
    const chain = (rate) =>
      throughput({ ...linked('a-b-c-d-e-f-g'), flows: [{ from: 'a', to: 'g', rate, stop: 10 }], duration: 10 });
    const oneHop = throughput(pair({}, greedy));
    expect(chain(25)).toBeGreaterThan(0.95 * 25 * 512 * 8);
    for (const overload of [200, 400]) {
      expect(chain(overload) / oneHop).toBeGreaterThan(1 / 8);
      expect(chain(overload) / oneHop).toBeLessThan(1 / 3);
    }
  });
});
