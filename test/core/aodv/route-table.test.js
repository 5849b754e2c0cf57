import { describe, expect, it } from 'vitest';
import { BROADCAST } from '../../../src/base/address.ts';
import { MAX_ROUTES } from '../../../src/core/aodv/route-table.ts';
import { A, B, Bench, C, D, data, relayBench, rrep, rreq, S, SELF, stranger } from '../../support/bench.js';

const withRoute = (fields, setup) => new Bench(setup).hear(B, rrep(fields));

describe('an offered route', () => {
  it.each([
    ['a greater number and more hops', 6, 9, C],
    ['an equal number and fewer hops', 5, 1, C],
    ['an equal number and as many hops', 5, 2, B],
    ['an equal number and more hops', 5, 3, B],
    ['a lower number and fewer hops', 4, 0, B],
  ])('with %s wins only if it is better', (_, destinationSequence, hopCount, nextHop) => {
    expect(withRoute().hear(C, rrep({ destinationSequence, hopCount })).route()).toMatchObject({
      nextHop,
      valid: true,
    });
  });

  it('replaces an invalid route of an equal number, even with more hops', () => {
    const bench = withRoute()
      .cut(B)
      .hear(C, rrep({ destinationSequence: 6, hopCount: 9 }));
    expect(bench.route()).toMatchObject({ valid: true, nextHop: C, hops: 10, sequence: 6 });
  });

  it('does not revive an invalid route with the number from before the break', () => {
    expect(withRoute().cut(B).hear(C, rrep()).route()).toMatchObject({ valid: false, sequence: 6 });
  });

  it('is not kept if it leads to the node itself, or to no single node', () => {
    const bench = new Bench().hear(B, rrep({ destination: SELF, originator: S })).hear(B, rreq({ originator: SELF }));
    bench.hear(B, rrep({ destination: BROADCAST })).hear(B, rrep({ destination: 0 }));
    expect(bench.router.routes(0).map((route) => route.destination)).toEqual([B]);
  });
});

describe('sequence numbers', () => {
  const winner = (stored, offered, sequenceComparison) =>
    withRoute({ destinationSequence: stored }, { aodv: { sequenceComparison } })
      .hear(C, rrep({ destinationSequence: offered }))
      .route().sequence;

  it('wrap, so that 0 is newer than 0xFFFFFFFF', () => expect(winner(0xffffffff, 0)).toBe(0));
  it('make 4294967295 older than 5', () => expect(winner(5, 0xffffffff)).toBe(5));

  it('make 4294967295 the newest of all under unsigned comparison', () => {
    expect(winner(5, 0xffffffff, 'unsigned')).toBe(0xffffffff);
    expect(winner(0xffffffff, 0, 'unsigned')).toBe(0xffffffff);
  });

  it('wrap when a break increments them', () => {
    expect(withRoute({ destinationSequence: 0xffffffff }).cut(B).route().sequence).toBe(0);
  });
});

describe('a neighbour that is heard without a number', () => {
  it('gets a route of one hop that keeps the stored number', () => {
    expect(
      withRoute()
        .hear(D, rreq({ destination: C }))
        .route(),
    ).toMatchObject({ nextHop: D, hops: 1, sequence: 5 });
  });

  it('does not have its number raised again by each break', () => {
    const bench = withRoute().cut(B);
    for (let round = 0; round < 3; round++) bench.hear(D, rreq({ destination: C })).wait(4000);
    expect(bench.route()).toMatchObject({ valid: false, hops: 1, sequence: 6 });
  });
});

describe('an entry', () => {
  it('is invalid after a break, with its number incremented, and goes after DELETE_PERIOD', () => {
    const bench = withRoute().wait(1000).cut(B);
    expect(bench.wait(14_999).route()).toMatchObject({ valid: false, sequence: 6 });
    expect(bench.wait(1).route()).toBeUndefined();
  });

  it('expires with its lifetime, as if it had broken', () => {
    const bench = withRoute();
    expect(bench.wait(5999).route().valid).toBe(true);
    expect(bench.wait(1).route()).toMatchObject({ valid: false, sequence: 6 });
    expect(bench.wait(15_000).route()).toBeUndefined();
  });

  it('lives for ACTIVE_ROUTE_TIMEOUT after its last packet, in both directions', () => {
    const bench = relayBench().wait(5000).hear(A, data());
    const validity = () => [bench.route(D).valid, bench.route(S).valid];
    bench.wait(2999);
    expect(validity()).toEqual([true, true]);
    bench.wait(1);
    expect(validity()).toEqual([false, false]);
  });

  it('is kept, though invalid, while data still comes for it', () => {
    const bench = withRoute().cut(B).wait(10_000).hear(A, data());
    expect(bench.wait(14_000).route()).toMatchObject({ valid: false, sequence: 6 });
  });
});

it('a full table forgets idle routes, and keeps the one that carries data', () => {
  const bench = withRoute().send();
  for (let n = 0; n < MAX_ROUTES + 100; n++) bench.hear(C, rrep({ destination: stranger(n) }));
  expect(bench.router.routes(0).length).toBeLessThanOrEqual(MAX_ROUTES);
  expect(bench.route(stranger(0))).toBeUndefined();
  expect(bench.route(stranger(MAX_ROUTES + 99)).valid).toBe(true);
  expect(bench.route()).toMatchObject({ valid: true, nextHop: B });
});
