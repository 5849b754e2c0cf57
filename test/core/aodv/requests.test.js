import { describe, expect, it } from 'vitest';
import { BROADCAST } from '../../../src/base/address.ts';
import { A, B, Bench, C, D, rerr, rrep, rreq, S, SELF, stranger } from '../../support/bench.js';

describe('a relay', () => {
  it('forwards two sources’ requests of the same id, each once', () => {
    const bench = new Bench();
    for (const from of [A, B]) for (const originator of [S, stranger(1)]) bench.hear(from, rreq({ originator }));
    expect(bench.sent('RREQ').map(({ originator }) => originator)).toEqual([S, stranger(1)]);
  });

  it('forgets a request after PATH_DISCOVERY_TIME', () => {
    const bench = new Bench().hear(A, rreq()).wait(5599).hear(A, rreq()).wait(1);
    bench.hear(A, rreq({ originatorSequence: 2 }));
    expect(bench.sent('RREQ').map(({ at }) => at)).toEqual([0, 5600]);
  });

  it('counts its hop, lowers the hop limit, and learns the way back', () => {
    const bench = new Bench().hear(A, rreq({ limit: 3, originatorSequence: 9 }));
    expect(bench.sent('RREQ')).toMatchObject([{ to: BROADCAST, hopCount: 2, ttl: 2, extensions: [{ limit: 2 }] }]);
    expect(bench.route(S)).toMatchObject({ nextHop: A, hops: 2, sequence: 9, expiresAt: 5440 });
  });

  it.each([{ limit: 1 }, { limit: 0 }, { hopCount: 34 }, { hopCount: 255, limit: 255 }])(
    'stops a request that has gone as far as it may: %o',
    (fields) => expect(new Bench().hear(A, rreq(fields)).frames).toEqual([]),
  );

  it('answers from a fresh route, with its hops and what is left of its life', () => {
    const bench = new Bench()
      .hear(B, rrep())
      .wait(1000)
      .hear(A, rreq({ wanted: 5 }));
    expect(bench.frames).toMatchObject([
      { to: A, message: { destination: D, originator: S, destinationSequence: 5, hopCount: 3, lifetimeMs: 5000 } },
    ]);
    expect([bench.route(D).precursors, bench.route(S).precursors]).toEqual([[A], [B]]);
  });

  it('also tells the destination the way back, if the request has the G flag', () => {
    const bench = new Bench().hear(B, rrep()).hear(A, rreq({ gratuitous: true, originatorSequence: 9 }));
    expect(bench.sent('RREP')).toMatchObject([
      { to: A, destination: D },
      { to: B, destination: S, originator: D, destinationSequence: 9, hopCount: 2 },
    ]);
  });

  it.each([
    ['the request has the D flag', (bench) => bench.hear(B, rrep()), { destinationOnly: true }, 5],
    ['its route is older than the one requested', (bench) => bench.hear(B, rrep()), { wanted: 6 }, 6],
    ['its route is invalid', (bench) => bench.hear(B, rrep()).cut(B), { wanted: 2 }, 6],
    ['its route through the asker is invalid', (bench) => bench.hear(A, rrep()).hear(A, rerr(6)), {}, 6],
    ['its route leads through the asker', (bench) => bench.hear(A, rrep()), {}, 5],
  ])('forwards, asking for the newest number, and does not reply if %s', (_, prepare, fields, wanted) => {
    const bench = prepare(new Bench()).hear(A, rreq(fields));
    expect(bench.frames).toMatchObject([
      { message: { kind: 'RREQ', unknownSequence: false, destinationSequence: wanted } },
    ]);
  });

  it('does not reply from a route without a number', () => {
    const bench = new Bench().hear(D, rrep({ destination: C })).hear(A, rreq());
    expect(bench.route().valid).toBe(true);
    expect(bench.frames).toMatchObject([{ message: { kind: 'RREQ', unknownSequence: true } }]);
  });

  it('does not store the number that a request asks for', () => {
    expect(
      new Bench()
        .hear(B, rrep())
        .hear(A, rreq({ wanted: 99 }))
        .route().sequence,
    ).toBe(5);
  });

  it('carries along an extension that it does not know', () => {
    const extension = { kind: 'unknown', type: 99, value: Buffer.of(1, 2) };
    expect(new Bench().hear(A, rreq({ extensions: [extension] })).sent('RREQ')[0].extensions).toContainEqual(extension);
  });
});

it.each([
  [undefined, 7],
  [3, 7],
  [7, 7],
  [8, 8],
  [500, 500],
  [0xffffffff, 7],
])('a destination whose number is 7, asked for %s, replies with %i', (wanted, destinationSequence) => {
  const bench = new Bench({ state: { sequence: 7, requestId: 0, numbers: [], quietMs: 0 } });
  bench.hear(A, rreq({ destination: SELF, wanted }));
  expect(bench.frames).toMatchObject([
    { to: A, message: { destination: SELF, originator: S, hopCount: 0, destinationSequence, lifetimeMs: 6000 } },
  ]);
  expect(bench.router.save().sequence).toBe(destinationSequence);
});
