import { expect, test } from 'vitest';
import { Topology } from '../../../src/testbed/radio/topology.ts';
import { indexOf } from '../../../src/testbed/scenario/plan.ts';
import { planOf } from '../../support/network.js';
import { radioOrders } from '../../support/stations.js';

const heardAt = (orders, ms) => orders.findLast(({ atMs }) => atMs <= ms).hearing.map(({ from }) => indexOf(from));

test('a moving node’s container hears a neighbour from the step at which it comes into range, until it leaves', async () => {
  const nodes = [
    { name: 'west', at: [0, 0] },
    { name: 'east', at: [600, 0] },
    { name: 'rover', at: [5, 0] },
  ];
  const plan = planOf({ duration: 6, radio: { range: 250 }, nodes });
  // At 100 m/s, it passes x = 250 at 2.45 s, and x = 350 at 3.45 s.
  plan.nodes[2].track = [
    [0, 5, 0],
    [5000, 505, 0],
  ];
  const [west, east, rover] = await radioOrders(plan);
  const story = (orders) => orders.filter(({ atMs }) => atMs > 100).map(({ atMs }) => [atMs, heardAt(orders, atMs)]);
  expect([west, east, rover].map((orders) => heardAt(orders, 100))).toEqual([[2], [], [0]]);
  expect(story(west)).toEqual([[2500, []]]);
  expect(story(east)).toEqual([[3500, [2]]]);
  expect(story(rover)).toEqual([
    [2500, []],
    [3500, [1]],
  ]);
});

test('under random movement, every container hears whom it would in the simulator, at every step', async () => {
  const plan = planOf({ duration: 20, generate: { name: 'waypoint', nodes: 10, area: 600, speed: 40 } });
  const orders = await radioOrders(plan);
  const clock = { now: 0 };
  const topology = new Topology(plan, clock);
  const nodes = [...plan.nodes.keys()];
  for (const node of nodes) topology.setUp(node, true);
  for (clock.now = 100; clock.now < plan.durationMs; clock.now += 100) {
    const expected = nodes.map((to) => nodes.filter((from) => topology.link(from, to)));
    expect(orders.map((own) => heardAt(own, clock.now))).toEqual(expected);
  }
  expect(orders.flat().filter(({ atMs }) => atMs > 100).length).toBeGreaterThan(20);
});
