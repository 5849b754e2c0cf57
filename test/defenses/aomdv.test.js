import fc from 'fast-check';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { aomdv } from '../../src/defenses/aomdv/aomdv.ts';
import { checkAccounts, findLoop } from '../support/invariants.js';
import { poisonedRelay } from '../support/layouts.js';
import { linked, Network, simulate } from '../support/network.js';
import { propertySettings, troubledNetworks } from '../support/random-networks.js';

const defense = 'aomdv';
const flows = [{ from: 's', to: 'd', rate: 10, start: 1 }];

afterEach(() => vi.restoreAllMocks());

/** A network, and a function that gives the paths that any of its nodes stores. */
function opened(scenario) {
  const create = vi.spyOn(aomdv, 'create');
  create.mockClear();
  const network = new Network({ ...scenario, defense });
  function pathsOf(address, destination) {
    const router = network.router(network.nameOf(address));
    const hooks = router && create.mock.results.findLast(({ value }) => value.node.address === address).value;
    return hooks?.paths.to(destination) ?? [];
  }
  return { network, pathsOf };
}

/** Throws if any mix of stored paths loops, or two paths of one node share a link. Returns how many nodes have several. */
function checkPaths({ network, pathsOf }) {
  const addresses = network.plan.nodes.map(({ address }) => address);
  const loop = findLoop(network);
  if (loop) throw new Error(`the routes in use loop through ${loop.cycle}`);
  let several = 0;
  for (const destination of addresses) {
    const stored = new Map(addresses.map((node) => [node, pathsOf(node, destination)]));
    const descend = (node, trail) => {
      if (trail.includes(node)) throw new Error(`stored paths loop through ${trail.map((n) => network.nameOf(n))}`);
      for (const { nextHop } of stored.get(node)) descend(nextHop, [...trail, node]);
    };
    const linksOf = (node, path) => {
      const onward = stored.get(path.nextHop).find(({ hop1 }) => hop1 === path.hop1);
      return [[node, path.nextHop].sort().join(), ...(onward ? linksOf(path.nextHop, onward) : [])];
    };
    for (const [node, paths] of stored) {
      descend(node, []);
      const links = paths.flatMap((path) => linksOf(node, path));
      if (new Set(links).size < links.length) throw new Error(`paths of ${network.nameOf(node)} share a link`);
      if (paths.length > 1) several++;
    }
  }
  return several;
}

test('at every step, all stored paths are loop-free and link-disjoint, and each packet has one fate', () => {
  let several = 0;
  const property = fc.property(troubledNetworks(defense), (scenario) => {
    const open = opened(scenario);
    const { network } = open;
    while (network.simulation.scheduler.step(network.plan.durationMs)) several += checkPaths(open);
    checkAccounts(network, network.run());
  });
  fc.assert(property, propertySettings(15));
  expect(several).toBeGreaterThan(1000);
}, 300_000);

test.each([
  ['two paths may share a node', ['s-a-x-c-d', 's-b-x-e-d'], 2],
  ['but not the last link', ['s-a-x-d', 's-b-x'], 1],
  ['nor the first', ['s-x-a-d', 'x-b-d'], 1],
])('%s', (_, chains, count) => {
  const { network, pathsOf } = opened({ ...linked(...chains), radio: { shared: false }, flows });
  network.run(2);
  expect(pathsOf(network.addressOf('s'), network.addressOf('d'))).toHaveLength(count);
});

describe.each([
  ['with link feedback', true, 0.99],
  ['with HELLOs', false, 0.9],
])('%s', (_, linkFeedback, least) => {
  const searches = (network) => network.eventsOf('searching').filter(({ at }) => at > 10);
  const twoWays = { ...linked('s-a-b-d', 's-c-e-f-d'), radio: { linkFeedback }, flows, defense, duration: 40 };

  test.each(['s-a', 'a-b', 'b-d'])('cutting %s, long after the search, costs no new one', (link) => {
    const network = new Network({ ...twoWays, events: [{ at: 25, cut: link.split('-') }] });
    network.run(24);
    expect(network.route('s', 'd').nextHop).toBe('a');
    expect(network.run().deliveryRatio).toBeGreaterThanOrEqual(least);
    expect(network.route('s', 'd').nextHop).toBe('c');
    expect(searches(network)).toEqual([]);
  });

  test('a spare path that has broken is not taken', () => {
    const events = [
      { at: 15, cut: ['e', 'f'] },
      { at: 25, cut: ['s', 'a'] },
    ];
    const network = new Network({ ...twoWays, events });
    network.run();
    expect(network.sent('DATA', 's').filter(({ to, at }) => to === 'c' && at > 20)).toEqual([]);
    expect(searches(network)).not.toEqual([]);
  });
});

test('a black hole takes everything', () => {
  expect(simulate({ ...poisonedRelay('first', 'blackhole'), defense }).deliveryRatio).toBeLessThan(0.05);
});
