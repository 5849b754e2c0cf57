import { describe, expect, it } from 'vitest';
import { BROADCAST } from '../../../src/base/address.ts';
import { A, B, Bench, D, data, hello, rrep, rreq, SELF } from '../../support/bench.js';

const hellos = (bench) => bench.sent('RREP').filter(({ to }) => to === BROADCAST);

describe('HELLOs', () => {
  it('name their sender, go one hop, and come at least once an interval', () => {
    const sent = hellos(new Bench({ aodv: { hello: 'always' } }).wait(10_000));
    const gaps = sent.slice(1).map(({ at }, index) => at - sent[index].at);
    expect(sent[0]).toMatchObject({ destination: SELF, originator: SELF, hopCount: 0, lifetimeMs: 2000, ttl: 1 });
    expect(sent[0].extensions).toEqual([]);
    expect(sent.length).toBeGreaterThanOrEqual(10);
    expect(gaps.filter((gap) => gap < 900 || gap > 1000)).toEqual([]);
  });

  it('state an interval that is not the usual one', () => {
    const [first] = hellos(new Bench({ aodv: { hello: 'always', helloInterval: 250 } }).wait(250));
    expect(first).toMatchObject({ lifetimeMs: 500, extensions: [{ kind: 'HELLO_INTERVAL', intervalMs: 250 }] });
  });

  it('are sent only while the node is part of an active route', () => {
    const bench = new Bench({ linkFeedback: false })
      .wait(5000)
      .hear(A, data({ destination: SELF }))
      .wait(20_000);
    expect(hellos(bench).length).toBeGreaterThanOrEqual(3);
    expect(hellos(bench).filter(({ at }) => at < 5000 || at > 8000)).toEqual([]);
  });

  it('are not sent where the link gives feedback', () => {
    expect(new Bench().hear(A, data({ destination: SELF })).wait(5000).frames).toEqual([]);
  });

  it('are left out while other broadcasts do their job', () => {
    const bench = new Bench({ linkFeedback: false });
    for (let id = 1; id < 10; id++)
      bench
        .hear(A, data({ destination: SELF }))
        .hear(A, rreq({ id }))
        .wait(500);
    expect(bench.sent('RREQ')).toHaveLength(9);
    expect(hellos(bench)).toEqual([]);
  });
});

describe('a HELLO that arrives', () => {
  it('makes a route of one hop with its number, and goes no further', () => {
    const bench = new Bench().hear(B, hello(B, 9), BROADCAST);
    expect(bench.route(B)).toMatchObject({ valid: true, nextHop: B, hops: 1, sequence: 9, expiresAt: 2000 });
    expect(bench.frames).toEqual([]);
  });

  it('never lowers the stored number', () => {
    expect(new Bench().hear(B, rrep()).hear(D, hello(D, 2)).route()).toMatchObject({ nextHop: D, sequence: 5 });
  });

  it('is refused in another node’s name', () => {
    expect(new Bench().hear(B, hello(D)).router.routes(0)).toEqual([]);
  });
});
