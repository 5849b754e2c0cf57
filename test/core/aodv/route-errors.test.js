import { describe, expect, it } from 'vitest';
import { A, B, Bench, C, D, data, relayBench, rerr, rrep, S, stranger } from '../../support/bench.js';
import { runLoopFree } from '../../support/invariants.js';
import { linked, Network } from '../../support/network.js';

describe('a RERR that arrives', () => {
  it.each([
    ['a greater number', 9, 9],
    ['the same number, as ns-3 sends it', 5, 6],
    ['a lower number', 2, 6],
  ])('from the next hop with %s invalidates the route, raises its number and goes on', (_, reported, sequence) => {
    const bench = relayBench().hear(B, rerr(reported));
    expect(bench.route()).toMatchObject({ valid: false, sequence });
    expect(bench.sent('RERR')).toMatchObject([{ to: A, ttl: 1, unreachable: [{ destination: D, sequence }] }]);
  });

  it('from another node changes nothing', () => {
    const bench = relayBench();
    const before = structuredClone(bench.router.routes(0));
    bench.hear(A, rerr(9)).hear(C, rerr(9));
    expect(bench.router.routes(0)).toEqual(before);
    expect(bench.frames).toEqual([]);
  });

  it('for a route that is already invalid changes nothing', () => {
    const bench = relayBench().hear(B, rerr(6)).clear().hear(B, rerr(20));
    expect(bench.route().sequence).toBe(6);
    expect(bench.frames).toEqual([]);
  });

  it('with the N flag goes on, and leaves the route as it is', () => {
    const bench = relayBench().hear(B, rerr(9, { noDelete: true }));
    expect(bench.route()).toMatchObject({ valid: true, sequence: 5, precursors: [A] });
    expect(bench.sent('RERR')).toMatchObject([{ to: A, noDelete: true }]);
  });
});

describe('a broken link', () => {
  it('is reported to the one precursor by unicast, with each route that it used', () => {
    const unreachable = [{ destination: B }, { destination: D, sequence: 6 }];
    expect(relayBench().cut(B).sent('RERR')).toMatchObject([{ to: A, noDelete: false, unreachable }]);
  });

  it('is not reported if nobody used it', () => {
    expect(new Bench().hear(B, rrep()).cut(B).frames).toEqual([]);
  });

  it('is reported to a neighbour that only ever sent data', () => {
    const bench = new Bench({ aodv: { localRepair: false } }).hear(B, rrep()).hear(C, data()).fail();
    expect(bench.sent('RERR')).toMatchObject([{ to: C }]);
    expect(bench.drops).toEqual([[1, 'link']]);
  });

  it('is reported in several RERRs if it carried more routes than one can name', () => {
    const bench = relayBench();
    for (let n = 0; n < 300; n++) bench.hear(B, rrep({ originator: S, destination: stranger(n) }));
    expect(
      bench
        .cut(B)
        .sent('RERR')
        .map(({ unreachable }) => unreachable.length),
    ).toEqual([128, 128, 46]);
  });

  it('behind a relay that two sources share reaches both, in one broadcast', () => {
    const network = new Network({
      ...linked('a-r-d', 'b-r'),
      aodv: { localRepair: false },
      flows: [
        { from: 'a', to: 'd', rate: 10, start: 1 },
        { from: 'b', to: 'd', rate: 0.1, start: 1.05 },
      ],
      events: [{ at: 2.02, cut: ['r', 'd'] }],
    });
    network.run(2.19);
    expect(network.sent('RERR')).toMatchObject([{ from: 'r', to: '*' }]);
    expect([network.route('a', 'd').valid, network.route('b', 'd').valid]).toEqual([false, false]);
  });
});

describe('data that has no route', () => {
  it('is dropped, and its sender is told', () => {
    const bench = new Bench().hear(A, data());
    expect(bench.drops).toEqual([[1, 'noRoute']]);
    expect(bench.frames).toMatchObject([{ to: A, message: { unreachable: [{ destination: D }] } }]);
  });

  it('brings at most ten RERRs a second', () => {
    const bench = new Bench();
    for (let id = 1; id <= 200; id++) bench.hear(A, data({ id })).wait(10);
    const burst = (start) => Array.from({ length: 10 }, (_, n) => start + 10 * n);
    expect(bench.sent('RERR').map(({ at }) => at)).toEqual([...burst(0), ...burst(1000)]);
  });
});

it('after a lost RERR, the stale routes upstream cannot answer the search of the node at the break', () => {
  const network = new Network({
    ...linked('a-b-c-d', 'a-x-c'),
    aodv: { localRepair: false },
    flows: [
      { from: 'a', to: 'd', rate: 10, start: 1, stop: 2.15 },
      { from: 'c', to: 'd', rate: 1, start: 2.5, stop: 3 },
    ],
    events: [
      { at: 0, cut: ['a', 'x'] },
      { at: 2.05, cut: ['c', 'd'] },
      { at: 2.05, restore: ['a', 'x'] },
    ],
  });
  network.intercept = ({ message }) => message.kind !== 'RERR';
  runLoopFree(network, 4);
  expect([network.route('a', 'd').valid, network.route('b', 'd').valid]).toEqual([true, true]);
  expect(network.sent('RREQ', 'a').some(({ at }) => at > 2.5)).toBe(true);
  runLoopFree(network, 30);
  expect(network.sent('RREP').filter(({ at }) => at > 2.05)).toEqual([]);
  expect(network.eventsOf('unreachable', 'c')).toHaveLength(1);
});
