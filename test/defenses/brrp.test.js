import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Codec } from '../../src/core/wire/codec.ts';
import { extensionOf } from '../../src/core/wire/layout.ts';
import { HOP1 } from '../../src/defenses/aomdv/messages.ts';
import { brrp } from '../../src/defenses/brrp/brrp.ts';
import { INITIATOR, REP_ACK, ROUTE_SWITCH, UNRELIABLE } from '../../src/defenses/brrp/messages.ts';
import { Bench, D, data, hello, rrep, rreq, S, SELF, stranger } from '../support/bench.js';
import { checkAccounts } from '../support/invariants.js';
import { blackHoleLayouts, poisonedRelay } from '../support/layouts.js';
import { linked, Network, simulate, withNodes } from '../support/network.js';
import { propertySettings, troubledNetworks } from '../support/random-networks.js';

const defense = 'brrp';
const [B, C, E, F, G, H, I, J, K, B1, B2] = Array.from({ length: 11 }, (_, number) => stranger(number + 1));

/** One router, with its tables open. */
function lone() {
  let tables;
  const create = (node) => {
    tables = brrp.create(node, brrp.options.parse({}));
    return tables;
  };
  return Object.assign(new Bench({ plugins: [create], codec: new Codec(brrp.layouts), aodv: brrp.aodv }), tables);
}

const copy = (hop1, hopCount, fields) => rreq({ hopCount, extensions: [HOP1.of({ hop1 })], ...fields });
const reply = (initiator, destinationSequence, hopCount) =>
  rrep({ originator: S, destinationSequence, hopCount, extensions: [INITIATOR.of({ initiator })] });
const ack = (destinationSequence) => REP_ACK.of({ hopCount: 1, source: S, destination: D, destinationSequence });
const routeSwitch = (switched) => ROUTE_SWITCH.of({ switched, source: S, destination: D });
const waysBack = (node) => node.backward.to(S).map(({ nextHop }) => nextHop);
const replies = (node) => node.sent('RREP').filter(({ originator }) => originator === S);
const table = (node) => node.entries.to(D).map(({ nextHop, validBit, count }) => [nextHop, validBit, count]);
/** A relay that has had S's request from B. */
const relay = () => lone().hear(B, copy(B, 1));

describe('the example of section 6', () => {
  test('B, next to the source, puts its own address in hop1', () => {
    const [request] = lone()
      .hear(S, rreq({ hopCount: 0 }))
      .sent('RREQ');
    expect(request).toMatchObject({ hopCount: 1, destinationOnly: false });
    expect(extensionOf(request, HOP1).hop1).toBe(SELF);
  });

  test('E makes an entry for the copies of both B and C, and relays only the first', () => {
    const e = relay().hear(C, copy(C, 1));
    expect(waysBack(e)).toEqual([B, C]);
    expect(e.sent('RREQ').map((request) => extensionOf(request, HOP1).hop1)).toEqual([B]);
  });

  test('G keeps the copy with the fewest hops, of those from F, D, C, E and H', () => {
    const g = lone().hear(F, copy(C, 3)).hear(D, copy(C, 2)).hear(C, copy(C, 1));
    expect(waysBack(g.hear(E, copy(C, 2)).hear(H, copy(B, 4)))).toEqual([C]);
  });

  test('the destination makes no entry for F’s longer copy, but answers both', () => {
    const i = lone()
      .hear(G, copy(C, 2, { destination: SELF }))
      .hear(F, copy(B, 3, { destination: SELF }));
    expect(waysBack(i)).toEqual([G]);
    expect(replies(i).map((one) => [one.to, extensionOf(one, INITIATOR).initiator])).toEqual([
      [G, SELF],
      [F, SELF],
    ]);
  });
});

describe('the example of section 7', () => {
  test('G keeps one entry for two replies with one number, and forwards the first', () => {
    const g = relay()
      .hear(D, reply(D, 5, 0))
      .hear(H, reply(D, 5, 1));
    expect(table(g)).toEqual([[D, 0, 2]]);
    expect(replies(g)).toMatchObject([{ to: B, hopCount: 1 }]);
  });

  test('I forwards to the more reliable of E and F, and deletes the other', () => {
    const i = lone().hear(E, copy(B, 2)).hear(F, copy(C, 2));
    i.reliability.record(F, 'delivered');
    expect(replies(i.hear(D, reply(D, 5, 0)))).toMatchObject([{ to: F }]);
    expect(waysBack(i)).toEqual([F]);
  });

  test('at F, the equal numbers of I and J outvote B2', () => {
    const f = relay()
      .hear(B2, reply(D, 900, 1))
      .hear(J, reply(K, 5, 3))
      .hear(I, reply(D, 5, 1));
    expect(table(f)).toEqual([
      [I, 0, 2],
      [B2, -1, 1],
    ]);
  });

  /** K's number is older, so all three differ. */
  function undecided(reliable) {
    const f = relay();
    f.reliability.record(reliable, 'delivered');
    return f
      .hear(B2, reply(D, 900, 1))
      .hear(I, reply(D, 5, 2))
      .hear(J, reply(K, 4, 1));
  }

  test('if all differ, F takes the more reliable of those in the destination’s name', () => {
    expect(table(undecided(I))).toEqual([
      [I, 0, 1],
      [B2, -1, 1],
      [J, -1, 1],
    ]);
  });

  test('E prefers the destination’s reply to B1’s, whatever the ratios, and keeps both', () => {
    const e = relay();
    e.reliability.record(B1, 'delivered');
    expect(table(e.hear(B1, reply(B1, 900, 1)).hear(G, reply(D, 5, 1)))).toEqual([
      [G, 0, 1],
      [B1, -1, 1],
    ]);
  });

  test('F’s counter expires: it blames B2, switches to I, and clears the switch bit only on its last entry', () => {
    const f = undecided(B2);
    for (let tries = 0; tries < 3; tries++) f.hear(B, data()).wait(800);
    expect(f.sent('DATA').map(({ to }) => to)).toEqual([B2, I, J]);
    expect(f.sent('ROUTE_SWITCH').map(({ to, switched }) => [to, switched])).toEqual([
      [B, true],
      [B, true],
      [B, false],
    ]);
    expect(f.sent('ROUTE_SWITCH')[0].at).toBeCloseTo((15 - 2) * 40.002 + 250);
    expect(f.reliability.counts(B2)).toEqual({ alpha: 2, beta: 1 });
  });

  test.each([
    [true, I],
    [false, B2],
  ])('a ROUTE_SWITCH with the bit %s flushes the counter, and blames nobody', (switched, nextHop) => {
    const node = undecided(I).hear(B, data()).hear(I, routeSwitch(switched)).wait(1000);
    expect(node.sent('ROUTE_SWITCH')).toMatchObject([{ to: B, switched: true }]);
    expect(node.entries.chosen(D).nextHop).toBe(nextHop);
    expect(node.reliability.counts(I)).toEqual({ alpha: 1, beta: 1 });
  });

  test('a REP_ACK proves the entry, deletes the others, and credits both neighbours', () => {
    const f = undecided(I).hear(B, data()).hear(B2, ack(900)).hear(I, ack(6)).wait(1000);
    expect(f.entries.to(D)).toMatchObject([{ nextHop: I, validBit: 1, sequence: 6, hop1: D }]);
    expect(f.sent('REP_ACK')).toMatchObject([{ to: B, destinationSequence: 6 }]);
    expect([I, B, B2].map((neighbor) => f.reliability.ratio(neighbor))).toEqual([2 / 3, 1 / 2, 0]);
  });

  test('K answers a request only from an entry with validBit 1', () => {
    const k = relay()
      .hear(I, reply(D, 5, 1))
      .clear();
    expect(replies(k.hear(B, copy(B, 1, { id: 2, originatorSequence: 2 })))).toEqual([]);
    k.hear(B, data()).hear(I, ack(5));
    const [answer] = replies(k.hear(B, copy(B, 1, { id: 3, originatorSequence: 3 })));
    expect(extensionOf(answer, INITIATOR).initiator).toBe(SELF);
  });
});

test('a neighbour that has failed twice is refused and named in HELLOs, and those who hear that refuse it too', () => {
  const node = relay();
  for (const trial of [1, 2]) {
    expect(node.eventsOf('blocked')).toEqual([]);
    node
      .hear(B1, reply(B1, trial, 1))
      .hear(B, data())
      .wait(1000);
  }
  expect(node.eventsOf('blocked')).toMatchObject([{ suspect: B1 }]);
  expect(table(node.hear(B1, reply(B1, 3, 1)).wait(1000))).toEqual([]);
  const named = extensionOf(node.sent('RREP').at(-1), UNRELIABLE);
  const hearer = relay().hear(C, { ...hello(C), extensions: [named] });
  expect(table(hearer.hear(B1, reply(B1, 3, 1)).hear(G, reply(D, 5, 1)))).toEqual([[G, 0, 1]]);
});

describe.each([true, false])('with linkFeedback %s', (linkFeedback) => {
  test.each([false, true])('it delivers in every poisoned-relay layout, with spoof %s', (spoof) => {
    for (const [title, scenario] of blackHoleLayouts({ spoof })) {
      const flows = [{ from: 'source', to: 'destination', rate: 2 }];
      const result = simulate({ ...scenario, flows, radio: { linkFeedback }, defense, duration: 60 });
      expect(result.deliveryRatio, title).toBeGreaterThanOrEqual(0.85);
    }
  });
});

test('a long wait for a route gets no honest neighbour blamed', () => {
  const flows = [{ from: 'a', to: 'h', rate: 25, start: 1 }];
  const events = [
    { at: 0.5, cut: ['g', 'h'] },
    { at: 8, restore: ['g', 'h'] },
  ];
  const network = new Network({ ...linked('a-b-c-d-e-f-g-h'), flows, events, defense, duration: 25 });
  expect(network.run().deliveryRatio).toBeGreaterThan(0.97);
  expect(network.eventsOf('note')).toEqual([]);
});

test('a search sends seven requests at even intervals, and then stops', () => {
  const requests = lone().send().wait(60_000).sent('RREQ');
  expect(requests.map(({ at }) => Math.round(at / 100))).toEqual([0, 28, 56, 84, 112, 140, 168]);
});

test('whatever goes wrong, each packet has one fate', () => {
  const property = fc.property(troubledNetworks(defense), (scenario) => {
    const network = new Network(scenario);
    checkAccounts(network, network.run());
  });
  fc.assert(property, propertySettings(15));
}, 300_000);

describe('what beats it', () => {
  test('an impostor acknowledges what it drops, and is never suspected', () => {
    const network = new Network({ ...poisonedRelay('first', 'impostor'), defense });
    expect(network.run().deliveryRatio).toBeLessThan(0.05);
    expect(network.eventsOf('blocked')).toEqual([]);
  });

  test('a slanderer has the only relay shunned', () => {
    const layout = withNodes(linked('s-a-d', 's-m-a'), { m: { attack: 'slander' } });
    const network = new Network({ ...layout, flows: [{ from: 's', to: 'd', rate: 10, start: 5 }], defense });
    expect(network.run().deliveryRatio).toBeLessThan(0.05);
    expect(network.eventsOf('blocked', 's').map(({ suspect }) => network.nameOf(suspect))).toContain('a');
  });

  test('one packet in a block earns a dropper its REP_ACK', () => {
    const layout = withNodes(linked('s-m-d', 's-a-b-d'), { m: { attack: { name: 'dropper', drop: 0.4 } } });
    const flows = [{ from: 's', to: 'd', rate: 40 }];
    const network = new Network({ ...layout, flows, radio: { shared: false }, defense, duration: 15 });
    expect(network.run().deliveryRatio).toBeLessThan(0.7);
    expect(network.eventsOf('blocked')).toEqual([]);
  });
});
