import { describe, expect, it } from 'vitest';
import { BROADCAST } from '../../../src/base/address.ts';
import { A, B, Bench, D, data, rerr, rrep, rreq, SELF } from '../../support/bench.js';
import { runLoopFree } from '../../support/invariants.js';
import { linked, Network } from '../../support/network.js';

const lost = (aodv) => new Bench({ state: 'lost', aodv });

describe('a node that restarts with its state', () => {
  const restarted = () => new Bench({ state: new Bench().send().wait(300).hear(B, rrep()).router.save() });

  it('has its routes invalid, and their numbers incremented', () => {
    expect(restarted().route()).toMatchObject({ valid: false, sequence: 6 });
  });

  it('searches at once, going on from its number and its request id', () => {
    expect(restarted().send().sent('RREQ')).toMatchObject([{ id: 3, originatorSequence: 3, destinationSequence: 6 }]);
  });

  it.each(['a', 'b', 'c', 'd'])('makes no loop, and is not taken for a repeat, within a second (%s)', (node) => {
    const network = new Network({
      ...linked('a-b-c-d'),
      duration: 8,
      flows: [
        { from: 'a', to: 'd', rate: 10, start: 1 },
        { from: 'b', to: 'd', rate: 10, start: 1.56 },
      ],
      events: [{ at: 1.55, restart: node }],
    });
    const { sent, delivered } = runLoopFree(network);
    expect(sent - delivered).toBeLessThanOrEqual(2);
    expect(network.eventsOf('searching').filter(({ at }) => at > 2)).toEqual([]);
  });

  it('sits out what was left of an earlier wait', () => {
    const bench = lost().wait(10_000);
    bench.router.stop(bench.now);
    expect(new Bench({ state: bench.router.save() }).send().wait(5000).sent('RREQ')).toMatchObject([{ at: 5000 }]);
  });
});

it('the revision changes with each number that a restart must keep', () => {
  const bench = new Bench();
  const steps = [() => bench, () => bench.send(), () => bench.hear(B, rrep()), () => bench.hear(B, rerr(9))];
  expect(new Set(steps.map((step) => step().router.revision)).size).toBe(4);
});

describe('a node that has lost its state', () => {
  it('sends no request, reply or HELLO for DELETE_PERIOD, and then searches', () => {
    const bench = lost({ hello: 'always' }).send();
    bench
      .hear(A, rreq())
      .hear(A, rreq({ id: 2, destination: SELF }))
      .hear(B, rrep({ originator: A }));
    expect(bench.wait(14_999).frames).toEqual([]);
    expect(bench.wait(1).sent('RREQ')).toMatchObject([{ destination: D }]);
  });

  it('takes no route through a neighbour that may still route through it', () => {
    expect(lost().hear(B, rrep()).route()).toBeUndefined();
  });

  it('answers data with a broadcast RERR, and starts its wait again', () => {
    const bench = lost().send().wait(10_000).hear(A, data()).wait(15_000);
    expect(bench.frames).toMatchObject([
      { at: 10_000, to: BROADCAST, message: { kind: 'RERR' } },
      { at: 25_000, message: { kind: 'RREQ' } },
    ]);
  });

  it('learns its own number from the requests for it', () => {
    const bench = lost()
      .hear(A, rreq({ destination: SELF, wanted: 70 }))
      .wait(15_000)
      .send();
    expect(bench.sent('RREQ')).toMatchObject([{ originatorSequence: 71 }]);
  });

  it('relays again after the wait', () => {
    const network = new Network({
      ...linked('a-b-c'),
      duration: 40,
      flows: [{ from: 'a', to: 'c', rate: 2 }],
      events: [{ at: 3.2, reset: 'b' }],
    });
    runLoopFree(network);
    const resumedAt = network.eventsOf('delivered').find(({ at }) => at > 3.2).at;
    expect(resumedAt).toBeGreaterThan(18.2);
    expect(resumedAt).toBeLessThan(27);
  });

  it('does not keep its old number alive in far relays by its own requests', () => {
    const network = new Network({
      ...linked('a-b-c-d'),
      duration: 90,
      flows: [{ from: 'a', to: 'd', rate: 1, start: 1 }],
      events: [{ at: 3.2, reset: 'a' }],
    });
    network.run(0.5);
    const [a, b] = [network.addressOf('a'), network.addressOf('b')];
    network.inject('b', 'a', rreq({ originator: b, destination: a, hopCount: 0, wanted: 1000 }));
    runLoopFree(network, 3);
    expect(network.route('c', 'a').sequence).toBeGreaterThan(1000);
    runLoopFree(network);
    expect(network.eventsOf('delivered').find(({ at }) => at > 3.2)?.at).toBeLessThan(35);
  });
});
