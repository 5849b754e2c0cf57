import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { rerr, rrep } from '../../support/bench.js';
import { checkAccounts, findLoop, runChecked, runLoopFree } from '../../support/invariants.js';
import { linked, Network } from '../../support/network.js';
import { propertySettings, troubledNetworks } from '../../support/random-networks.js';

it.each(['none', 'spaodv', 'spaodv:signed=true', 'eaodv', 'maodv', 'next-node', 'srd'])(
  'under %s, no route ever loops and each packet has one fate',
  (defense) => {
    const totals = { sent: 0, delivered: 0 };
    const property = fc.property(troubledNetworks(defense), (scenario) => {
      const { sent, delivered } = runChecked(scenario);
      totals.sent += sent;
      totals.delivered += delivered;
    });
    fc.assert(property, propertySettings(60));
    // Networks in which nothing gets through would prove nothing.
    expect(totals.delivered).toBeGreaterThan(totals.sent / 3);
  },
);

// Its frames name their paths, so its table may loop unharmed; and a packet may be dropped, and arrive when resent.
it('under receipts, no packet is left without a fate, or altered, or delivered twice by one life of a node', () => {
  const totals = { sent: 0, delivered: 0 };
  const property = fc.property(troubledNetworks('receipts'), (scenario) => {
    const network = new Network(scenario);
    const { sent, delivered, inFlight, dropped, malformed, duplicates } = network.run();
    expect([inFlight, dropped.altered ?? 0, malformed]).toEqual([0, 0, 0]);
    const restarted = scenario.events.map((event) => event.restart ?? event.reset ?? event.stop);
    if (!scenario.flows.some(({ to }) => restarted.includes(to))) expect(duplicates).toBe(0);
    totals.sent += sent;
    totals.delivered += delivered;
  });
  fc.assert(property, propertySettings(12));
  expect(totals.delivered).toBeGreaterThan(totals.sent / 3);
});

describe('the checks themselves', () => {
  const triangle = () => new Network({ ...linked('a-b-c-a', 'c-d'), duration: 5 });
  const mislead = (network, node, nextHop, lifetimeMs = 6000) =>
    network.inject(
      nextHop,
      node,
      rrep({ destination: network.addressOf('d'), originator: network.addressOf(node), lifetimeMs }),
    );

  it('tell a chain from a cycle', () => {
    const network = triangle();
    network.run(1);
    mislead(network, 'a', 'b');
    mislead(network, 'b', 'c');
    expect(findLoop(network)).toBeUndefined();
    mislead(network, 'c', 'a');
    expect(findLoop(network)).toEqual({ destination: 'd', cycle: ['a', 'b', 'c'] });
  });

  it('catch a loop that lasts no time at all', () => {
    const network = triangle();
    const { scheduler } = network.simulation;
    scheduler.at(1000, () => mislead(network, 'a', 'b'));
    scheduler.at(1000, () => mislead(network, 'b', 'a'));
    scheduler.at(1000, () => network.inject('a', 'b', rerr(9, { destination: network.addressOf('d') })));
    expect(() => runLoopFree(network)).toThrow('at 1 s, routes to d loop through a, b');
  });

  it('miss no packet that vanishes', () => {
    const network = new Network({
      ...linked('a-b'),
      duration: 5,
      flows: [{ from: 'a', to: 'b', rate: 1, start: 1, stop: 3.5 }],
    });
    network.intercept = ({ message }) => !(message.kind === 'DATA' && message.id === 2);
    expect(() => checkAccounts(network, network.run())).toThrow('3 packets were sent, but 2 have a fate');
  });
});
