import { describe, expect, it } from 'vitest';
import { A, B, Bench, hello, relayBench, rrep, rreq, S, SELF } from '../../support/bench.js';
import { runLoopFree } from '../../support/invariants.js';
import { linked, Network } from '../../support/network.js';

const replied = (setup) => new Bench(setup).hear(A, rreq({ destination: SELF }));
const askAgain = (bench, id) =>
  bench
    .clear()
    .hear(A, rreq({ destination: SELF, id, originatorSequence: id }))
    .sent('RREP');
const ACK = { kind: 'RREP-ACK' };

describe('RREP-ACK', () => {
  it.each([true, false])('is asked for only where the link gives no feedback (feedback: %s)', (linkFeedback) => {
    expect(replied({ linkFeedback }).sent('RREP')).toMatchObject([{ ackRequired: !linkFeedback }]);
  });

  it('answers the A flag, which holds for one hop only', () => {
    const bench = relayBench().hear(B, rrep({ originator: S, ackRequired: true }));
    expect(bench.frames).toMatchObject([
      { to: B, message: ACK },
      { to: A, message: { ackRequired: false } },
    ]);
  });

  it('keeps a neighbour off the blacklist', () => {
    expect(replied({ linkFeedback: false }).wait(49).hear(A, ACK).wait(1000).eventsOf('oneWay')).toEqual([]);
  });

  it('has the whole of NEXT_HOP_WAIT for each reply, however soon it follows another', () => {
    const bench = replied({ linkFeedback: false }).wait(5).hear(A, ACK).wait(40);
    expect(askAgain(bench, 2)).toHaveLength(1);
    expect(bench.wait(1000).eventsOf('oneWay')).toMatchObject([{ at: 95 }]);
  });

  it('lifts the blacklisting even when it is late', () => {
    expect(askAgain(replied({ linkFeedback: false }).wait(100).hear(A, ACK), 2)).toHaveLength(1);
  });
});

describe('the blacklist', () => {
  it.each([
    ['no RREP-ACK came', () => replied({ linkFeedback: false }).wait(50)],
    ['the link lost a RREP', () => replied().fail()],
  ])('shuts out a neighbour’s requests for BLACKLIST_TIMEOUT after %s', (_, prepare) => {
    const bench = prepare();
    expect(bench.eventsOf('oneWay')).toMatchObject([{ neighbor: A }]);
    expect(askAgain(bench.wait(5599), 2)).toEqual([]);
    expect(askAgain(bench.wait(1), 3)).toHaveLength(1);
  });

  it('keeps a HELLO over a one-way link from displacing a route that works', () => {
    const bench = replied()
      .fail()
      .hear(B, rrep({ destination: A }))
      .hear(A, hello(A, 9));
    expect(bench.route(A)).toMatchObject({ valid: true, nextHop: B });
  });

  it.each([true, false])('sends the retry around a one-way link (feedback: %s)', (linkFeedback) => {
    const { nodes, links } = linked('a-x-y-b-d');
    const network = new Network({
      nodes,
      links: [...links, { from: 'a', to: 'b', oneWay: true }],
      radio: { linkFeedback },
      duration: 15,
      flows: [{ from: 'a', to: 'd', rate: 10 }],
    });
    const result = runLoopFree(network);
    expect(network.eventsOf('oneWay')).toMatchObject([{ node: 'b', neighbor: network.addressOf('a') }]);
    expect(result).toMatchObject({ deliveryRatio: 1, meanHops: 4 });
  });
});
