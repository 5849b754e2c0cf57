import { expect, test } from 'vitest';
import { amount } from '../../../src/testbed/scenario/schema.ts';
import { planOf, simulate, withNodes } from '../../support/network.js';

const twenty = { nodes: Array.from({ length: 20 }, (_, n) => `n${n}`), flows: [{ from: 'n0', to: 'n1' }] };
const attackersOf = ({ nodes }) => nodes.filter(({ attack }) => attack).map(({ name }) => name);

test('attackers are black holes, picked by the seed from the nodes at which no flow ends', () => {
  const pick = (seed) => planOf(twenty, { seed, attackers: amount.parse('25%') });
  expect(attackersOf(pick(1))).toHaveLength(5);
  expect(attackersOf(pick(1))).toEqual(attackersOf(pick(1)));
  expect(attackersOf(pick(1))).not.toEqual(attackersOf(pick(2)));
  const all = planOf(twenty, { attackers: { count: 18 } });
  expect(all.nodes.map(({ attack }) => attack?.name)).toEqual([undefined, undefined, ...Array(18).fill('blackhole')]);
  expect(() => planOf(twenty, { attackers: { count: 19 } })).toThrow(/19 wanted, but only 18/);
});

test('random flows run between honest nodes, and neither the attack nor the defense changes them', () => {
  const overrides = { attackers: { count: 8 }, flows: 30 };
  const plan = planOf(twenty, overrides);
  expect(plan.flows).toHaveLength(30);
  for (const { from, to, perSecond, size } of plan.flows) {
    expect([plan.nodes[from].attack, plan.nodes[to].attack, perSecond, size]).toEqual([undefined, undefined, 4, 512]);
  }
  const other = planOf(twenty, {
    ...overrides,
    attack: { name: 'none', options: {} },
    defense: { name: 'spaodv', options: {} },
  });
  expect(other.flows).toEqual(plan.flows);
  expect(attackersOf(other)).toEqual(attackersOf(plan));
});

test('with the attack `none`, attackers are honest', () => {
  const result = simulate(twenty, { attackers: { count: 5 }, attack: { name: 'none', options: {} } });
  expect(result).toMatchObject({ deliveryRatio: 1, attackers: [] });
});

test('an attacker keeps its times and options under --attack', () => {
  const scenario = withNodes(twenty, { n5: { attack: { name: 'blackhole', sequence: 'near', from: 5 } } });
  const { attack } = planOf(scenario, { attack: { name: 'blackhole', options: { hijack: 'no' } } }).nodes[5];
  expect(attack).toMatchObject({ fromMs: 5000, options: { sequence: 'near', hijack: 'no' } });
});

test('a shorter duration cuts the flows short', () => {
  const scenario = { ...twenty, flows: [{ from: 'n0', to: 'n1', rate: 10, start: 1, stop: 28 }] };
  expect(simulate(scenario, { durationMs: 3000 }).sent).toBe(20);
});
