import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { BROADCAST } from '../../src/base/address.ts';
import { Codec } from '../../src/core/wire/codec.ts';
import { DEFENSES } from '../../src/defenses/list.ts';
import { Identities } from '../../src/testbed/sim/identities.ts';
import { A, B, Bench, C, D, relayBench, rrep, rreq, S, SELF } from '../support/bench.js';
import { datagramsOf, messagesOf } from '../support/messages.js';
import { linked, Network } from '../support/network.js';
import { propertySettings } from '../support/random-networks.js';

it('a malformed datagram is reported, and changes nothing', () => {
  const bench = relayBench();
  const state = () => structuredClone([bench.router.routes(9), bench.router.neighbors(9), bench.router.save()]);
  const before = state();
  bench.wait(9).hear(C, bench.codec.encode(rrep({ destinationSequence: 9 })).subarray(0, 19));
  expect(bench.events).toMatchObject([{ type: 'malformed', from: C, cause: 'RREP: cut short' }]);
  expect(state()).toEqual(before);
});

it('malformed datagrams are counted in a run’s result', () => {
  const network = new Network(linked('a-b'));
  network.run(1);
  for (const bytes of [[], [200], [1, 0]]) network.inject('a', 'b', Uint8Array.from(bytes));
  expect(network.run(2).malformed).toBe(3);
});

it.each([SELF, BROADCAST, 0])('a frame from %i, which no neighbour can be, is ignored', (from) => {
  expect(new Bench().hear(from, rreq(), BROADCAST).events).toEqual([]);
});

describe.each(DEFENSES.map((defense) => [defense.name, defense]))('under %s', (_, defense) => {
  const codec = new Codec(defense.layouts);
  const plugins = [(node) => defense.create(node, defense.options.parse({}))];
  const protocol = defense.protocol && ((node) => defense.protocol(node, defense.options.parse({})));
  const identities = new Identities(
    { seed: 1, nodes: [SELF, A, B, C, D, S].map((address) => ({ address })) },
    { now: 0 },
  );
  const resources = { defense: defense.name, credentials: identities.credentialsOf(0) };
  const neighbor = fc.constantFrom(A, B, D);
  const step = fc.oneof(
    {
      weight: 8,
      arbitrary: fc.tuple(fc.constant('hear'), neighbor, messagesOf(codec), fc.constantFrom(SELF, BROADCAST)),
    },
    { weight: 2, arbitrary: fc.tuple(fc.constant('hear'), neighbor, datagramsOf(codec), fc.constantFrom(SELF, C)) },
    fc.tuple(fc.constant('send'), fc.constantFrom(A, S, D)),
    fc.tuple(fc.constant('cut'), neighbor),
    fc.tuple(fc.constant('wait'), fc.constantFrom(0.3, 50, 4000)),
  );
  const setup = fc.record({
    linkFeedback: fc.boolean(),
    state: fc.constantFrom(undefined, undefined, undefined, 'lost'),
    aodv: fc.record({
      netDiameter: fc.constantFrom(35, 255, 1),
      sequenceComparison: fc.constantFrom('signed', 'unsigned'),
    }),
  });

  it('no series of extreme or spoilt datagrams makes a router throw, or send a malformed one', () => {
    const property = fc.property(setup, fc.array(step, { maxLength: 40, size: 'max' }), (given, steps) => {
      const bench = relayBench({
        ...given,
        codec,
        plugins,
        protocol,
        resources,
        aodv: { ...given.aodv, ...defense.aodv },
      });
      for (const [action, ...details] of steps) bench[action](...details);
      expect(bench.wait(30_000).sent('malformed')).toEqual([]);
      expect(bench.route(SELF)).toBeUndefined();
    });
    fc.assert(property, propertySettings(250));
  });
});
