import { describe, expect, it } from 'vitest';
import { A, B, Bench, C, D, relayBench, rrep, rreq, S } from '../../support/bench.js';

const asked = () => new Bench().hear(A, rreq()).wait(4000).clear();

describe('a relay', () => {
  it('sends a reply toward its originator, a hop longer, with a TTL that lets it go on', () => {
    expect(
      asked()
        .hear(B, rrep({ originator: S }))
        .sent('RREP'),
    ).toMatchObject([{ to: A, hopCount: 3, ttl: 35 }]);
  });

  it('notes the precursors, and keeps the way back alive', () => {
    const bench = asked().hear(B, rrep({ originator: S }));
    expect([D, B, S].map((destination) => bench.route(destination).precursors)).toEqual([[A], [A], [B]]);
    expect(bench.route(S).expiresAt).toBe(7000);
  });

  it.each([5, 4])('forwards a reply that changes nothing (number %i)', (destinationSequence) => {
    const bench = relayBench().hear(C, rrep({ originator: S, destinationSequence, hopCount: 7 }));
    expect(bench.route().nextHop).toBe(B);
    expect(bench.sent('RREP')).toMatchObject([{ to: A, destinationSequence }]);
  });

  it('keeps an invalid entry for DELETE_PERIOD after forwarding a stale reply', () => {
    const bench = new Bench()
      .hear(B, rrep())
      .cut(B)
      .wait(14_000)
      .hear(A, rreq())
      .hear(C, rrep({ originator: S }));
    expect(bench.sent('RREP')).toHaveLength(1);
    expect(bench.wait(14_000).route()).toMatchObject({ valid: false, sequence: 6 });
  });

  it('keeps the route but sends nothing if it has no way to the originator', () => {
    const bench = new Bench().hear(B, rrep({ originator: S }));
    expect(bench.route().valid).toBe(true);
    expect(bench.frames).toEqual([]);
  });

  it.each([254, 255])('refuses a reply that has come %i hops', (hopCount) => {
    const bench = asked().hear(B, rrep({ originator: S, hopCount }));
    expect(bench.route()).toBeUndefined();
    expect(bench.frames).toEqual([]);
  });
});
