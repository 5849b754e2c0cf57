import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { GuestEvents } from '../../../src/testbed/compose/guest-events.ts';
import { LiveConductor } from '../../../src/testbed/live/conductor.ts';
import { addressOf } from '../../../src/testbed/scenario/plan.ts';
import { linked, planOf, withNodes } from '../../support/network.js';

const [A, M, B, C] = [0, 1, 2, 3].map(addressOf);
const packet = { source: A, destination: C, id: 1 };
const sent = (to) => ({ type: 'transmit', to, kind: 'DATA', traffic: 'data', bytes: 527, packet });
const DELIVERED = { type: 'delivered', packet, size: 512, hops: 3 };

beforeEach(() => vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'hrtime'] }));
afterEach(() => vi.useRealTimers());

/** a sends one packet to c. Reports these events in this order, and returns the result and the guest's events. */
async function outcomeOf(reports, events = []) {
  const scenario = withNodes(linked('a-m-b-c', 'a-b'), { m: { image: 'mine' } });
  const flows = [{ from: 'a', to: 'c', start: '1ms', stop: '2ms' }];
  const inferred = [];
  const conductor = new LiveConductor(
    planOf({ ...scenario, duration: 10, flows, events }, { hasDocker: true }),
    { event: (_, node, event) => node === M && inferred.push(event) },
    { afterMs: 3000, reason: 'link' },
  );
  const guests = new GuestEvents(conductor);
  const played = conductor.play({ start() {}, stop() {}, send() {} });
  await vi.advanceTimersByTimeAsync(100);
  for (const report of reports) {
    conductor.record(...report);
    guests.record(...report);
  }
  await vi.advanceTimersByTimeAsync(10_000);
  await played;
  return { ...conductor.ledger.result('compose', 10_000), inferred };
}

test('a packet that goes to a guest, and no further, is swallowed by it', async () => {
  expect(await outcomeOf([[10, A, sent(M)]])).toMatchObject({
    dropped: { attacker: 1, link: 0 },
    attackers: [{ node: 'm', attack: 'container', attracted: 1, dropped: 1 }],
  });
});

const RELAYED = [
  [10, A, sent(M)],
  [20, B, sent(C)],
  [30, C, DELIVERED],
];

test.for([
  ['in order', RELAYED],
  ['out of order', RELAYED.toReversed()],
])('one that turns up behind it was relayed by it, with the reports %s', async ([, reports]) => {
  expect(await outcomeOf(reports)).toMatchObject({
    delivered: 1,
    attackers: [{ attracted: 1, dropped: 0 }],
    inferred: [sent(B)],
  });
});

test('one that its source sends again by another way was swallowed the first time', async () => {
  expect(await outcomeOf([[10, A, sent(M)], [15, A, sent(B)], ...RELAYED.slice(1)])).toMatchObject({
    delivered: 1,
    attackers: [{ attracted: 1, dropped: 1 }],
  });
});

test('one that is sent to a guest out of reach is lost on the link', async () => {
  expect(await outcomeOf([[10, A, sent(M)]], [{ at: 0, cut: ['a', 'm'] }])).toMatchObject({
    dropped: { attacker: 0, link: 1 },
    inferred: [],
  });
});
