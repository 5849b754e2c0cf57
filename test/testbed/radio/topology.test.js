import { expect, test } from 'vitest';
import { Reachability } from '../../../src/testbed/radio/reachability.ts';
import { Topology } from '../../../src/testbed/radio/topology.ts';
import { linked, planOf } from '../../support/network.js';

function running(scenario) {
  const topology = new Topology(planOf(scenario), { now: 0 });
  const hearers = () =>
    topology.nodes.map((_, node) =>
      topology
        .linksFrom(node)
        .map(({ to }) => to)
        .sort(),
    );
  const add = (near) => {
    topology.add({ name: 'new' }, near);
    topology.setUp(topology.nodes.length - 1, true);
  };
  for (const node of topology.nodes.keys()) topology.setUp(node, true);
  return { topology, hearers, add };
}

const ROW = { nodes: ['a', 'b', 'c'].map((name, at) => ({ name, at: [200 * at, 0] })) };

test('a node that is put somewhere hears those in range there', () => {
  const { topology, hearers } = running(ROW);
  topology.put(2, [-200, 0]);
  expect(hearers()).toEqual([[1, 2], [0], [0]]);
});

test('an intruder keeps its listed neighbours until it is put somewhere itself', () => {
  const { topology, hearers, add } = running(ROW);
  for (const near of [[0], [1], [2]]) add(near);
  topology.put(0, [1, 0]);
  topology.put(5, [-200, 0]);
  expect(hearers()).toEqual([[1, 3, 5], [0, 2, 4], [1], [0], [1], [0]]);
});

test('where the links are listed, a place changes nothing', () => {
  const { topology, hearers } = running(linked('a-b-c'));
  topology.put(0, [1e6, 0]);
  expect(hearers()).toEqual([[1], [0, 2], [1]]);
});

test('a node that is given an attack counts as an attacker from then on', () => {
  const { topology } = running(linked('a-b-c'));
  const reachability = new Reachability(topology);
  expect(reachability.honestPathExists(0, 2, 0)).toBe(true);
  for (const node of [0, 1]) topology.setAttack(node, { name: 'wormhole', options: {} });
  expect([reachability.honestPathExists(0, 2, 0), topology.tunnelFrom(0)]).toEqual([false, 1]);
  topology.setAttack(1, undefined);
  expect([reachability.honestPathExists(0, 2, 0), topology.tunnelFrom(0)]).toEqual([true, undefined]);
});
