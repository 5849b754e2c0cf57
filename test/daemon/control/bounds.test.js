import { PassThrough } from 'node:stream';
import { expect, test } from 'vitest';
import { PendingRequests } from '../../../daemon/control/pending-requests.ts';
import { Refusals } from '../../../daemon/control/refusals.ts';
import { Watcher } from '../../../daemon/control/watcher.ts';
import { LabelledCounter, MAX_LABELS } from '../../../daemon/metrics/labelled-counter.ts';
import { parseAddress } from '../../../src/base/address.ts';
import { spellOut, withoutNumbers } from '../../../src/core/reasons.ts';
import { Channel, toJson } from '../../../src/runtime/control/channel.ts';

const [A, B] = ['10.77.0.1', '10.77.0.2'].map(parseAddress);
const refused = (from, reason) => ({ type: 'refused', from, kind: 'RREP', ...spellOut(reason) });
const word = (number) => [...String(number)].map((digit) => 'abcdefghij'[digit]).join('');

test('refusals are merged by sender and reason, whatever numbers the reason holds', () => {
  const clock = { now: 0 };
  const refusals = new Refusals(clock);
  for (const event of [refused(A, 'number 7'), refused(B, 'number 8'), refused(A, 'number 9')]) {
    refusals.add(event);
    clock.now += 10;
  }
  expect(refusals.rows()).toMatchObject([
    { from: A, reason: 'number 9', count: 2, lastMsAgo: 10 },
    { from: B, reason: 'number 8', count: 1, lastMsAgo: 20 },
  ]);
  expect(withoutNumbers('that of 10.77.0.2 expired on 2026-01-02T03:04:05Z: renew it')).toBe(
    'that of N expired on N: renew it',
  );
});

test('a flood from made-up senders hides no other reason, and the table stays bounded', () => {
  const refusals = new Refusals({ now: 0 });
  refusals.add(refused(A, 'it is revoked'));
  for (let n = 0; n < 5000; n++) refusals.add(refused(B + n, `number ${n}`));
  expect(refusals.rows().filter(({ from }) => from === A)).toHaveLength(1);
  expect(refusals.rows()).toHaveLength(9);
  for (let n = 0; n < 5000; n++) refusals.add(refused(B + n, word(n >> 4)));
  expect(refusals.rows()).toHaveLength(256);
});

test('a metric has a bounded number of labels, and loses no count', () => {
  const tally = new LabelledCounter();
  for (let n = 0; n < 1000; n++) tally.add(word(n), 2);
  expect(tally.sums.size).toBe(MAX_LABELS + 1);
  expect(tally.sums.get('other').value).toBe(2 * (1000 - MAX_LABELS));
});

test('no more than 1,024 probes wait at once', async () => {
  const questions = new PendingRequests({ now: 0 });
  const tokens = [];
  const ask = () => questions.ask(A, 60_000, (token) => tokens.push(token));
  const waiting = Array.from({ length: 1024 }, ask);
  await expect(ask()).rejects.toThrow(/try again later/);
  for (const token of tokens) questions.answered(B, token, { by: B });
  for (const token of tokens) questions.answered(A, token, { by: A });
  expect(await waiting[0]).toEqual({ rttMs: 0, by: A });
});

async function watched(events, wantsAll) {
  const wire = new PassThrough();
  const watcher = Object.assign(new Watcher(new PassThrough(), wire), { wantsAll });
  const reader = new Channel(wire, new PassThrough());
  const notices = [];
  reader.onNotice = (notice) => notices.push(notice);
  for (const timed of events) watcher.notify(timed);
  watcher.end();
  await reader.closed;
  return notices;
}

test('a watcher is spared packets and floods, unless it asks for all', async () => {
  const found = { at: 1, event: { type: 'found', destination: A } };
  const late = { at: 1001, event: refused(A, 'no') };
  const events = [
    ...['data', 'control'].map((traffic) => ({ at: 0, event: { type: 'transmit', traffic } })),
    ...['queued', 'delivered'].map((type) => ({ at: 0, event: { type } })),
    ...Array(100).fill({ at: 0, event: refused(A, 'no') }),
    found,
    late,
  ];
  expect(await watched(events, false)).toEqual([...events.slice(4, 24), found, { ...late, leftOut: 80 }]);
  expect(await watched(events, true)).toEqual(events);
});

test('every address in an event crosses as dotted text, and comes back', async () => {
  const event = { type: 'note', path: [A, B], by: A, assigned: B, watched: [{ neighbor: A, mtv: 1 }] };
  expect(toJson(event)).not.toMatch(/\d{4}/);
  expect(await watched([{ at: 0, event }], true)).toEqual([{ at: 0, event }]);
});
