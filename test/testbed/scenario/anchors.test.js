import { expect, test } from 'vitest';
import { surroundingsOf } from '../../../src/runtime/node/situation.ts';
import { spreadOver } from '../../../src/testbed/scenario/anchor-placement.ts';
import { situationOf, withAnchors } from '../../../src/testbed/scenario/anchors.ts';
import { Bench } from '../../support/bench.js';
import { linked, planOf, simulate, withNodes } from '../../support/network.js';

const FIELD = { generate: 'waypoint', duration: 100, attackers: 10, flows: 5 };
const surroundings = (plan, node) => surroundingsOf(situationOf(plan, plan.nodes[node]));

test('a plug-in is told where its node is now, and what is left of its battery', () => {
  const track = [
    [1000, 0, 0],
    [3000, 100, 50],
  ];
  let node;
  const resources = { defense: 'none', ...surroundingsOf({ track, battery: [[2000, 0.25]] }) };
  const keep = (given) => {
    node = given;
    return {};
  };
  const { router } = new Bench({ resources, plugins: [keep] });
  const seen = [0, 2000, 9000].map((now) => {
    router.tick(now);
    return [...node.position(), node.battery()];
  });
  expect(seen).toEqual([
    [0, 0, 1],
    [50, 25, 0.25],
    [100, 50, 0.25],
  ]);
});

test('a battery follows its events, and listed links give no position', () => {
  const events = [5, 2].map((at) => ({ at, battery: { node: 'a', level: at / 100 } }));
  const plan = planOf({ ...withNodes(linked('a-b'), { a: { battery: '50%' } }), events });
  expect([0, 2000, 6000].map(surroundings(plan, 0).batteryAt)).toEqual([0.5, 0.02, 0.05]);
  expect(surroundings(plan, 1).batteryAt(6000)).toBe(1);
  expect(surroundings(plan, 0).positionAt(0)).toBeUndefined();
});

test.each([
  [{ anchors: ['a', 'x'] }, 'unknown node "x"'],
  [{ events: [{ at: 1, battery: { node: 'x', level: 0 } }] }, 'unknown node "x"'],
  [{ events: [{ at: 1, battery: { node: 'a', level: 2 } }] }, 'level'],
])('%j is refused', (keys, cause) => {
  expect(() => planOf({ ...linked('a-b'), ...keys })).toThrow(cause);
});

test('nine sniffers join a square kilometre, and change no node and no flow', () => {
  const [plain, guarded] = ['none', 'ids'].map((defense) => withAnchors(planOf({ ...FIELD, defense })));
  expect(guarded.anchors).toEqual([50, 51, 52, 53, 54, 55, 56, 57, 58]);
  expect(guarded.nodes.slice(0, 50)).toEqual(plain.nodes);
  expect(guarded.flows).toEqual(plain.flows);
});

test('an added sniffer is no relay, and raises no ceiling', () => {
  const nodes = [0, 300].map((x) => ({ name: `at${x}`, at: [x, 0] }));
  const result = simulate({ nodes, defense: 'ids', flows: [{ from: 'at0', to: 'at300' }] });
  expect(result).toMatchObject({ delivered: 0, ceiling: 0 });
});

test('anchors picked among the nodes are honest, and named ones are never drawn as attackers', () => {
  const picked = withAnchors(planOf({ ...FIELD, defense: 'ids' }), { mayAdd: false });
  expect(picked.anchors.length).toBeGreaterThan(3);
  expect(picked.anchors.filter((node) => picked.nodes[node].attack)).toEqual([]);
  const named = planOf({ ...linked('a-b-c-d'), anchors: ['a', 'c'], attackers: 2 });
  expect(named.nodes.filter(({ attack }) => attack).map(({ name }) => name)).toEqual(['b', 'd']);
});

test('a few anchors lie far apart', () => {
  const plan = planOf({ generate: { name: 'chain', nodes: 11 } });
  expect(spreadOver(plan, [...plan.nodes.keys()], 3)).toEqual([1, 9, 5]);
});
