import { describe, expect, it } from 'vitest';
import { A, B, Bench, C, D, data, relayBench, rrep, S, SELF } from '../../support/bench.js';
import { runChecked, runLoopFree } from '../../support/invariants.js';
import { linked, Network } from '../../support/network.js';

const repairing = (aodv) =>
  relayBench({ aodv: { localRepair: true, ...aodv } })
    .hear(A, data())
    .fail();

describe('a relay', () => {
  it('sends data to the next hop, and counts its own', () => {
    expect(relayBench().hear(A, data()).sent('DATA')).toMatchObject([{ to: B, hopCount: 2, source: S }]);
  });

  it('drops data that has passed too many relays', () => {
    const bench = relayBench().hear(A, data({ hopCount: 70 }));
    expect(bench.drops).toEqual([[1, 'hopLimit']]);
    expect(bench.frames).toEqual([]);
  });
});

it('a source keeps a packet that its next hop did not get, and sends it on the next route', () => {
  const bench = new Bench()
    .hear(B, rrep())
    .send()
    .fail()
    .hear(C, rrep({ destinationSequence: 6 }));
  expect(bench.sent('DATA')).toMatchObject([B, C].map((to) => ({ to, id: 1 })));
  expect(bench.drops).toEqual([]);
});

it('a source gives a packet up although HELLOs over a one-way link keep offering a route', () => {
  const result = runChecked({
    nodes: ['a', 'b'],
    links: [{ from: 'b', to: 'a', oneWay: true }],
    aodv: { hello: 'always' },
    duration: 45,
    flows: [{ from: 'a', to: 'b', rate: 1, start: 1, stop: 3.5 }],
  });
  expect(result).toMatchObject({ sent: 3, inFlight: 0, dropped: { link: 3 } });
});

it('a defense’s own frame is not sent again when its next hop did not get it', () => {
  const probing = (node) => ({ send: (packet) => node.forward({ ...packet, id: 0 }) });
  const bench = new Bench({ plugins: [probing] }).hear(B, rrep()).send().fail();
  expect(bench.hear(C, rrep({ destinationSequence: 6 })).frames).toMatchObject([{ to: B, message: { id: 0 } }]);
});

describe('local repair', () => {
  it('is by default only for a break that is nearer the destination than the source', () => {
    const broken = (hopCount) => relayBench().hear(A, data({ hopCount })).fail();
    expect([broken(2).sent('RREQ').length, broken(2).sent('RERR').length, broken(2).drops]).toEqual([
      0,
      1,
      [[1, 'link']],
    ]);
    expect([broken(3).sent('RREQ').length, broken(3).drops]).toEqual([1, []]);
  });

  it('asks nearby for a newer number, and tells nobody upstream', () => {
    const bench = repairing();
    expect(bench.sent('RREQ')).toMatchObject([{ ttl: 5, destination: D, destinationSequence: 6 }]);
    expect(bench.sent('RERR').flatMap(({ unreachable }) => unreachable)).not.toContainEqual({
      destination: D,
      sequence: 6,
    });
  });

  it('reaches half as far as the source is, if that is further', () => {
    expect(
      relayBench()
        .hear(A, data({ hopCount: 11 }))
        .fail()
        .sent('RREQ'),
    ).toMatchObject([{ ttl: 8 }]);
  });

  it('holds the packets, and sends them in order on a route that is no longer', () => {
    const bench = repairing()
      .clear()
      .hear(A, data({ id: 2 }))
      .hear(C, rrep({ destinationSequence: 6 }));
    expect(bench.frames).toMatchObject([1, 2].map((id) => ({ to: C, message: { id, hopCount: 2 } })));
  });

  it('sends a RERR with the N flag if the new route is longer', () => {
    const bench = repairing()
      .clear()
      .hear(C, rrep({ destinationSequence: 6, hopCount: 3 }));
    expect(bench.sent('RERR')).toMatchObject([{ to: A, noDelete: true, unreachable: [{ destination: D }] }]);
    expect(bench.sent('DATA')).toMatchObject([{ to: C }]);
  });

  it('tries once, then drops the packets and reports the break', () => {
    const bench = repairing().clear().wait(10_000);
    expect(bench.frames).toMatchObject([
      { at: 560, to: A, message: { noDelete: false, unreachable: [{ destination: D, sequence: 6 }] } },
    ]);
    expect(bench.drops).toEqual([[1, 'noRoute']]);
  });

  it('leaves the node’s own packets a whole search when it fails', () => {
    const bench = repairing()
      .clear()
      .send()
      .wait(2000)
      .hear(C, rrep({ destinationSequence: 6 }));
    expect(bench.sent('DATA')).toMatchObject([{ to: C, source: SELF }]);
  });

  it.each([{ localRepair: false }, { maxRepairTtl: 2 }])('is not tried with %o', (aodv) => {
    const bench = repairing(aodv);
    expect(bench.sent('RREQ')).toEqual([]);
    expect(bench.sent('RERR')[0].unreachable).toContainEqual({ destination: D, sequence: 6 });
  });

  it('takes a flow around a break with no loss, and no search by its source', () => {
    const network = new Network({
      ...linked('s-a-b-d', 'b-x-d'),
      duration: 8,
      flows: [{ from: 's', to: 'd', rate: 10 }],
      events: [{ at: 3, cut: ['b', 'd'] }],
    });
    expect(runLoopFree(network).deliveryRatio).toBe(1);
    expect(network.route('b', 'd').nextHop).toBe('x');
    expect(network.eventsOf('searching').filter(({ at }) => at >= 3)).toMatchObject([{ node: 'b', repair: true }]);
  });
});
