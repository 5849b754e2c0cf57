import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Topology } from '../../../src/testbed/radio/topology.ts';
import { Simulation } from '../../../src/testbed/sim/simulation.ts';
import { MAX_NODES } from '../../../src/view/recorder/recorder.ts';
import { ReplayRecorder } from '../../../src/view/replay-recorder.ts';
import { linked, Network, planOf, simulate, withNodes } from '../../support/network.js';
import { recorded, sceneOf } from '../../support/recordings.js';

const FLOW = { duration: 8, flows: [{ from: 'a', to: 'd', rate: 10, start: 1, stop: 7 }] };
const BLACK_HOLE = withNodes({ ...linked('a-b-c-d', 'a-m'), ...FLOW }, { m: { attack: 'blackhole' } });
const MOVING = { duration: 10, generate: { name: 'waypoint', nodes: 12, area: 600, speed: 40 } };
const sum = (items, key) => items.reduce((total, item) => total + item[key], 0);

test('a black hole’s forged reply is marked, and the packets end in it', () => {
  const { all, spell, at, story } = recorded(BLACK_HOLE);
  const forged = all('frame').filter((frame) => frame.forged);
  expect(forged.map(({ from, to, kind, depth }) => [spell([from, to]), kind, depth])).toEqual([['m-a', 'RREP', 1]]);
  expect(all('mark')).toMatchObject([{ node: 4, label: 'forged reply', tone: 'attack' }]);
  expect(new Set(all('packet').map(({ path, fate }) => `${spell(path)} ${fate}`))).toEqual(new Set(['a-m swallowed']));
  expect(at(3).routes.get(0)).toMatchObject({ path: [0, 4], fate: 'swallowed' });
  expect(story).toEqual([
    'm attacks as blackhole.',
    'a asks everyone for a way to d.',
    'm tells a of a forged route with number 1000000 (destination: d).',
    'm swallows packets from a to d.',
  ]);
});

test('a forged reply stays marked when an honest node passes it on, and a true one is not', () => {
  const scenario = withNodes(
    { ...linked('a-b-c-d', 'b-m'), ...FLOW, aodv: { ttlStart: 5 } },
    { m: { attack: 'blackhole' } },
  );
  const { all, spell } = recorded(scenario);
  const replies = all('frame').filter(({ kind }) => kind === 'RREP');
  const hops = (forged) => replies.filter((reply) => reply.forged === forged).map(({ from, to }) => spell([from, to]));
  expect(hops(true)).toEqual(['m-b', 'b-a']);
  expect(hops(false)).toEqual(['d-c', 'c-b', 'b-a']);
});

test('a check, a block and a backbone role can each be seen', () => {
  const checks = recorded({ ...BLACK_HOLE, defense: 'spaodv' });
  expect(checks.all('mark').map(({ label }) => label)).toEqual(
    expect.arrayContaining(['checks the path', 'path confirmed']),
  );
  expect(checks.spell(checks.at(5).routes.get(0).path)).toBe('a-b-c-d');

  const blocks = recorded({ ...BLACK_HOLE, defense: 'backbone', anchors: ['a'] });
  expect(blocks.result.blocked).toMatchObject([{ node: 'm' }]);
  expect(blocks.at(8).blockers[4]).toBeGreaterThan(0);
  expect(blocks.at(0.5).roles[0]).toBe('seed');
  expect(blocks.story.filter((line) => / blocks m/.test(line))).toEqual(['a blocks m: it answered bait.']);
});

test('under receipts a link is blamed, and the route moves off the dropper', () => {
  const scenario = { ...linked('a-m-d', 'a-b-c-d'), ...FLOW, defense: 'receipts' };
  const { all, spell, at, story } = recorded(withNodes(scenario, { m: { attack: 'dropper:from=3' } }));
  expect([2.9, 6].map((seconds) => spell(at(seconds).routes.get(0).path))).toEqual(['a-m-d', 'a-b-c-d']);
  expect([2.9, 3.2].map((seconds) => at(seconds).nodes[1].attack)).toEqual([undefined, 'dropper']);
  expect(spell(all('mark').find(({ label }) => label === 'blamed link').path)).toMatch(/^(a-m|m-d)$/);
  expect(story).toContain('Packets from a reach d by way of b and c.');
});

test('packets that wait for their route count as late', () => {
  const scenario = withNodes({ ...linked('a-b-c-d'), ...FLOW }, { d: { joins: 2.5 } });
  const counts = [...recorded(scenario).at(8).counts.values()];
  expect([counts[0], counts.at(-1)]).toMatchObject([
    { sent: 5, delivered: 5, late: 5 },
    { sent: 5, delivered: 5, late: 0 },
  ]);
});

test('cuts, stops and one-way links are shown, and a route that nothing uses goes', () => {
  const events = [
    { at: 2, cut: ['b', 'c'] },
    { at: 3, restore: ['b', 'c'] },
    { at: 8, stop: 'b' },
  ];
  const links = [...linked('a-b-c-d').links, { from: 'd', to: 'a', oneWay: true }];
  const { at, story } = recorded({ ...linked('a-b-c-d'), ...FLOW, duration: 11, links, events });
  const states = (seconds) => Object.fromEntries([...at(seconds).links].map(([key, { state }]) => [key, state]));
  expect(states(2.5)).toEqual({ '0 1': 'both', '1 2': 'cut', '2 3': 'both', '0 3': 'backward' });
  expect(states(9)).toEqual({ '2 3': 'both', '0 3': 'backward' });
  expect(at(10.5).routes.get(0).path).toEqual([]);
  expect(story).toEqual(
    expect.arrayContaining([
      'The link between b and c is cut.',
      'The link between b and c is mended.',
      'b is switched off.',
    ]),
  );
});

test('filming changes no result, and the chart adds up to it', () => {
  fc.assert(
    fc.property(fc.nat(1000), fc.constantFrom('none', 'aomdv', 'spaodv', 'brrp'), (seed, defense) => {
      const run = [
        { ...MOVING, seed, defense },
        { flows: 3, attackers: { count: 1 } },
      ];
      const { result, at } = recorded(...run);
      expect(result).toEqual(simulate(...run));
      const counts = [...at(10).counts.values()];
      expect([sum(counts, 'sent'), sum(counts, 'delivered')]).toEqual([result.sent, result.delivered]);
    }),
    { numRuns: 6, seed: 1 },
  );
});

test('moving nodes are drawn where they are, with the links that they have', () => {
  const { plan, at } = recorded(MOVING);
  const clock = { now: 0 };
  const topology = new Topology(plan, clock);
  const nodes = [...plan.nodes.keys()];
  for (const node of nodes) topology.setUp(node, true);
  for (clock.now = 1000; clock.now < 10_000; clock.now += 1000) {
    const scene = at(clock.now / 1000);
    const apart = (a, b) => Math.hypot(...[0, 1].map((axis) => scene.placeOf(a)[axis] - scene.placeOf(b)[axis]));
    for (const [a, b] of nodes.flatMap((a) => nodes.slice(0, a).map((b) => [a, b]))) {
      expect(scene.hasLink(a, b)).toBe(topology.link(a, b) !== undefined);
      expect(scene.hasLink(a, b)).toBe(apart(a, b) <= 250);
    }
  }
});

test('a node that is put somewhere by hand is there in the recording', () => {
  const recording = new ReplayRecorder();
  const begin = (world) => {
    recording.begin(world);
    world.scheduler.at(1000, () => world.topology.put(0, [9000, 0]));
  };
  new Simulation(planOf({ ...MOVING, duration: 2 }), { begin }).run();
  const { runInfo, events } = recording.finish('test');
  const scene = sceneOf(runInfo, events, 2000);
  expect([scene.placeOf(0), [...scene.links.values()].filter(({ a }) => a === 0)]).toEqual([[9000, 0], []]);
});

test('what AODV itself refuses is no credit to a defense', () => {
  const scenario = { ...linked('a-b-c-d', 'a-m', 'a-n'), ...FLOW };
  const attackers = withNodes(scenario, { m: { attack: 'blackhole' }, n: { attack: 'blackhole' } });
  const network = new Network(attackers);
  network.run();
  const refusals = network.events.filter(({ type }) => type === 'refused');
  expect(refusals.map(({ reason }) => reason)).toContain('it is no better than the route in the table');
  expect(recorded(attackers).recording.events.filter(({ tone }) => tone === 'defense')).toEqual([]);
});

test('a route that returns to an earlier path is told of again', () => {
  const events = [
    { at: 2, cut: ['b', 'd'] },
    { at: 3, restore: ['b', 'd'] },
    { at: 4, cut: ['a', 'c'] },
  ];
  const { story } = recorded({ ...linked('a-b-d', 'a-c-e-d'), ...FLOW, events });
  const flowPaths = story.flatMap((line) => /by way of (.*)\./.exec(line)?.[1] ?? []);
  expect([flowPaths.at(0), flowPaths.at(-2), flowPaths.at(-1)]).toEqual(['b', 'c and e', 'b']);
});

test('a name that looks like an address is not taken for one', () => {
  const scenario = { duration: 3, nodes: ['10.77.0.2', 'b'], flows: [{ from: 'b', to: '10.77.0.2' }] };
  expect(recorded({ ...scenario, links: [['10.77.0.2', 'b']] }).story).toContain(
    'b asks everyone for a way to 10.77.0.2.',
  );
});

test('a flood is rationed, and a network too large to draw has no recording', () => {
  const { all, result } = recorded(
    withNodes({ ...linked('a-b-c-d', 'a-m'), ...FLOW }, { m: { attack: 'flood:rate=300' } }),
  );
  expect(result.control.packets).toBeGreaterThan(3000);
  expect(all('frame').length).toBeLessThan(700);
  const nodes = Array.from({ length: MAX_NODES + 1 }, (_, index) => ({ name: `n${index}`, at: [1000 * index, 0] }));
  expect(recorded(planOf({ duration: 0.01, nodes })).recording).toBeUndefined();
});
