import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { labelled } from '../../../src/base/input/source.ts';
import { METRIC_NAMES } from '../../../src/experiments/results/metrics.ts';
import { Ledger } from '../../../src/testbed/ledger/ledger.ts';
import { resolve } from '../../../src/testbed/scenario/resolve.ts';
import { linked, simulate, withNodes } from '../../support/network.js';
import { BUILT_IN } from '../../support/registry.js';

const nodes = ['a', 'b', 'c', 'd', ...['m', 'n', 'o'].map((name) => ({ name, attack: 'blackhole' }))];
const plan = resolve(labelled('test', { nodes }), BUILT_IN);
const [a, b, c, , m, n, o] = plan.nodes.map(({ address }) => address);
const misdeed = { type: 'misdeed', step: 'forge', text: '' };
const blocks = (suspect) => ({ type: 'blocked', suspect, reason: '' });
const packet = (id, source = a) => ({ source, destination: c, id });

function resultOf(...events) {
  const ledger = new Ledger(plan, plan.nodes);
  for (const event of events) ledger.record(...event);
  return ledger.result('sim', 30_000);
}

test('time to block runs from the first misdeed to the first block, in whatever order they are reported', () => {
  const { detection } = resultOf(
    [2000, m, misdeed],
    [5000, b, blocks(m)],
    [1000, m, misdeed],
    [4000, a, blocks(m)],
    [6000, n, { type: 'dropped', packet: packet(1), reason: 'attacker' }],
    [7000, a, blocks(n)],
  );
  expect(detection).toMatchObject({
    truePositives: 2,
    truePositiveRate: 0.6667,
    timeToBlockMs: { mean: 2000, count: 2 },
  });
});

test('a block before any misdeed is a true positive without a time', () => {
  const { detection } = resultOf([1000, a, blocks(m)], [2000, m, misdeed], [3000, a, blocks(o)]);
  expect(detection).toMatchObject({ truePositives: 2, timeToBlockMs: { count: 0 } });
});

test('an honest node that is blocked is one false positive, and an attacker’s blocks count for nothing', () => {
  const { detection, blocked } = resultOf([1000, a, blocks(b)], [2000, c, blocks(b)], [3000, m, blocks(a)]);
  expect(detection).toMatchObject({ truePositives: 0, falsePositives: 1, falsePositiveRate: 0.25 });
  expect(blocked).toEqual([{ node: 'b', at: 1, attacker: false }]);
});

test('a packet that an attacker queues and relays is attracted once, and its own are not', () => {
  const relays = (name) => ({ type: 'transmit', traffic: 'data', bytes: 1, packet: name });
  const { attackers } = resultOf(
    [1, m, { type: 'queued', packet: packet(1) }],
    [2, m, relays(packet(1))],
    [3, m, relays(packet(2, m))],
  );
  expect(attackers[0]).toMatchObject({ node: 'm', attracted: 1, dropped: 0 });
});

test('a black hole attracts and drops a whole flow', () => {
  const network = withNodes(linked('a-b-c', 'a-m'), { m: { attack: 'blackhole' } });
  const { attackers } = simulate({
    ...network,
    flows: [{ from: 'a', to: 'c', rate: 10, start: 1, stop: 3 }],
    duration: 4,
  });
  expect(attackers).toEqual([{ node: 'm', attack: 'blackhole', attracted: 20, dropped: 20 }]);
});

test('the manual defines every metric', () => {
  const manual = readFileSync(new URL('../../../docs/results.md', import.meta.url), 'utf8').split('## Metrics')[1];
  expect(METRIC_NAMES.filter((name) => !manual.includes(`\`${name}\``))).toEqual([]);
});
