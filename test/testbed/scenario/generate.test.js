import fc from 'fast-check';
import { expect, test } from 'vitest';
import { DEFENSES } from '../../../src/defenses/list.ts';
import { plansFrom } from '../../../src/testbed/scenario/load.ts';
import { planOf } from '../../support/network.js';
import { BUILT_IN } from '../../support/registry.js';

const placesOf = (generate) => planOf({ generate }).nodes.map(({ at }) => at.join());
const attackersOf = ({ nodes }) => nodes.filter(({ attack }) => attack).map(({ name }) => name);
const tracksOf = ({ nodes }) => nodes.map(({ track }) => track);
const generate = { name: 'waypoint', nodes: 20, area: [300, 100], speed: 10, minSpeed: 4, pause: 2 };

test('a chain runs east, and a grid fills row by row', () => {
  expect(placesOf({ name: 'chain', nodes: 3, spacing: 150 })).toEqual(['0,0', '150,0', '300,0']);
  expect(placesOf({ name: 'grid', rows: 2, columns: 3, spacing: 1 }).join(' ')).toBe('0,0 1,0 2,0 0,1 1,1 2,1');
  expect(placesOf({ name: 'grid', nodes: 3 })).toEqual(['0,0', '200,0', '0,200']);
});

test('a field’s nodes stand still, spread evenly over its area', () => {
  const { nodes } = planOf({ generate: { name: 'field', nodes: 1000, area: '400x100' } });
  expect(nodes.filter(({ at: [x, y], track }) => track || x < 0 || x > 400 || y < 0 || y > 100)).toEqual([]);
  // A quarter is 250, with a standard deviation of 14.
  expect(Math.abs(nodes.filter(({ at: [x, y] }) => x > 200 && y > 50).length - 250)).toBeLessThan(56);
});

test('random waypoint nodes pause and travel in turn, within the area and the speeds, to the end', () => {
  const holds = (seed) =>
    tracksOf(planOf({ generate, seed, duration: 100 })).every(
      (track) =>
        track.at(-1)[0] >= 100_000 &&
        track.slice(1).every(([atMs, x, y], leg) => {
          const [beforeMs, fromX, fromY] = track[leg];
          const speed = (1000 * Math.hypot(x - fromX, y - fromY)) / (atMs - beforeMs);
          const paced = leg % 2 ? speed > 3.999 && speed < 10.001 : !speed && Math.round(atMs - beforeMs) === 2000;
          return paced && x >= 0 && x <= 300 && y >= 0 && y <= 100;
        }),
    );
  fc.assert(fc.property(fc.nat(), holds), { seed: 1, numRuns: 20 });
});

test('the defense changes neither movement nor flows nor who attacks, and the seed changes all three', () => {
  const drawn = (plan) => [tracksOf(plan), plan.flows, attackersOf(plan)];
  const scenario = { generate, flows: 10, attackers: '20%' };
  const plain = drawn(planOf(scenario));
  for (const { name } of DEFENSES) {
    expect(drawn(planOf({ ...scenario, defense: name }))).toEqual(plain);
    expect(drawn(planOf(scenario, { defense: { name, options: {} } }))).toEqual(plain);
  }
  for (const [part, other] of drawn(planOf(scenario, { seed: 2 })).entries()) expect(other).not.toEqual(plain[part]);
});

test('more nodes, time, flows or attackers leave what was there', () => {
  const small = planOf({ generate, flows: 5 });
  const large = planOf({ generate: { ...generate, nodes: 30 }, duration: 90 });
  for (const [node, { track }] of small.nodes.entries())
    expect(large.nodes[node].track.slice(0, track.length)).toEqual(track);
  expect(planOf({ generate, flows: 9 }).flows.slice(0, 5)).toEqual(small.flows);
  const [few, many] = [3, 8].map((attackers) => attackersOf(planOf({ generate, attackers })));
  expect(many.filter((name) => few.includes(name))).toHaveLength(3);
});

test('groups of attackers take different nodes, each with its own attack and stillness', () => {
  const attackers = [
    { count: '10%', still: true },
    { count: 3, attack: { name: 'blackhole', from: 9 } },
  ];
  const bad = planOf({ generate, attackers }).nodes.filter(({ attack }) => attack);
  const kinds = bad.map(({ attack, track }) => `${attack.fromMs ?? 0} ${track ? 'moves' : 'stands'}`);
  expect(kinds.sort()).toEqual([...Array(2).fill('0 stands'), ...Array(3).fill('9000 moves')]);
});

test('a share of the nodes rounds a half upwards', () => {
  expect(attackersOf(planOf({ generate: { name: 'field', nodes: 50 }, attackers: '29%' }))).toHaveLength(15);
});

test('random flows keep to their pace, and to pairs of their own', () => {
  const { flows } = planOf({ nodes: ['a', 'b', 'c'], flows: { count: 6, rate: 2, size: 64, start: 5, stop: 20 } });
  expect(new Set(flows.map(({ from, to }) => `${from}${to}`))).toEqual(new Set(['01', '02', '10', '12', '20', '21']));
  expect(flows).toMatchObject(Array(6).fill({ perSecond: 2, size: 64, stopMs: 20_000 }));
  expect(flows.filter(({ startMs }) => startMs < 5000 || startMs > 8000)).toEqual([]);
});

test('the flags replace a scenario’s flows and attackers', () => {
  const [plan] = plansFrom('test/samples/import/generated.yaml', { flows: '2', attackers: '1' }, BUILT_IN);
  expect(plan.flows).toMatchObject(Array(2).fill({ perSecond: 4, size: 512 }));
  expect(attackersOf(plan)).toHaveLength(1);
});

test.each([50, 1000])('the ready scenario waypoint-%i is found by its name', (count) => {
  expect(plansFrom(`waypoint-${count}`, {}, BUILT_IN)[0].nodes).toHaveLength(count);
});
