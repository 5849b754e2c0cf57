import { expect, test } from 'vitest';
import { LiveConductor } from '../../../src/testbed/live/conductor.ts';
import { withAnchors } from '../../../src/testbed/scenario/anchors.ts';
import { linked, planOf } from '../../support/network.js';

test('injected attackers get names of their own, and are in the result', () => {
  const conductor = new LiveConductor(planOf(linked('a-b')), {});
  for (const near of ['a', 'b']) conductor.admit({ attack: 'blackhole', near });
  expect(conductor.result('run').attackers).toMatchObject([
    { node: 'attacker', attack: 'blackhole' },
    { node: 'attacker-2', attack: 'blackhole' },
  ]);
});

test('an injected attacker is heard by the sniffers that hear its neighbours', () => {
  const nodes = ['a', 'b', 'c', 'd', 'e'].map((name, at) => ({ name, at: [200 * at, 0] }));
  const conductor = new LiveConductor(withAnchors(planOf({ nodes, defense: 'ids' })), {});
  const { topology } = conductor;
  for (const node of topology.nodes.keys()) topology.setUp(node, true);
  const hearersOf = (node) => topology.linksFrom(node).map(({ to }) => topology.nodes[to].name);
  const sniffers = hearersOf(0).filter((name) => name.startsWith('sniffer'));
  conductor.admit({ attack: 'blackhole', near: 'a' });
  expect(sniffers).not.toEqual([]);
  expect(hearersOf(topology.nodes.length - 1)).toEqual(['a', ...sniffers]);
});
