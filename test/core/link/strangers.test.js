/** Frames from many made-up senders. */
import { expect, test } from 'vitest';
import { Scheduler } from '../../../src/base/scheduler.ts';
import { MAX_NEIGHBORS } from '../../../src/core/link/neighbors.ts';
import { ANSWERS_TO_STRANGERS } from '../../../src/core/link/strangers.ts';
import { CERTIFICATE_REQUEST } from '../../../src/defenses/receipts/messages.ts';
import { network } from '../../defenses/receipts/network.js';
import { A, B, Bench, data, hello, relayBench, rrep, stranger } from '../../support/bench.js';

const { burst, perSecond } = ANSWERS_TO_STRANGERS;

test('strangers share a ration of RREP-ACKs, and a next hop still gets its own', () => {
  const bench = relayBench({ linkFeedback: false }).hear(A, data()).clear();
  const asking = rrep({ ackRequired: true });
  for (let n = 0; n < 2 * MAX_NEIGHBORS; n++) bench.hear(stranger(n), asking);
  expect(bench.sent('RREP-ACK')).toHaveLength(burst);
  expect(bench.clear().hear(B, asking).sent('RREP-ACK')).toMatchObject([{ to: B }]);

  bench.wait(1000).clear();
  for (let n = 0; n < burst; n++) bench.hear(stranger(n), asking);
  expect(bench.sent('RREP-ACK')).toHaveLength(perSecond);
});

test('under receipts they share a ration of certificates, and a known node still gets its own', () => {
  const net = network(['s-a-d'], { radio: { linkFeedback: false } });
  net.run(7);
  const [to, known] = [net.addressOf('a'), net.addressOf('s')];
  const bytes = net.codec.encode(CERTIFICATE_REQUEST.of({ wanted: [to] }));
  const earlier = net.events.length;
  for (const from of [...Array.from({ length: 1000 }, (_, n) => stranger(n)), known])
    net.simulation.hand(net.indexOf('a'), { from, to, bytes });

  const answers = net.events.slice(earlier).filter(({ kind }) => kind === 'CERTIFICATES');
  expect(answers).toHaveLength(burst + 1);
  expect(answers.at(-1).to).toBe(known);
});

test('a neighbour that is pushed out of the table leaves no timer behind', () => {
  const bench = new Bench({ linkFeedback: false });
  for (let n = 0; n < 8 * MAX_NEIGHBORS; n++) bench.hear(stranger(n), hello(stranger(n), 1, 600_000));
  expect(bench.router.context.clock.heap.length).toBeLessThanOrEqual(3 * MAX_NEIGHBORS);
});

test('timers keep their order when the cancelled ones are swept out', () => {
  const [scheduler, rung] = [new Scheduler(), []];
  const dueAt = (n) => (n * 7919) % 100;
  const all = Array.from({ length: 10_000 }, (_, n) => n);
  for (const n of all) {
    const timer = scheduler.at(dueAt(n), () => rung.push(n));
    if (n % 3 > 0) timer.cancel();
  }
  scheduler.runUntil(100);
  expect(rung).toEqual(all.filter((n) => n % 3 === 0).sort((a, b) => dueAt(a) - dueAt(b)));
});
