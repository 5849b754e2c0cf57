/** On a crowded channel, frames are late and unicasts fail, though every node is honest. */
import { expect, test } from 'vitest';
import { RERR } from '../../../src/core/wire/messages.ts';
import { DelayEstimator } from '../../../src/defenses/receipts/delay-estimator.ts';
import { REPORT } from '../../../src/defenses/receipts/messages.ts';
import { reportSeal } from '../../../src/defenses/receipts/proofs.ts';
import { ALL_ONCE, FLOW, isCargo, network, notes, pairKey, TWO_WAYS } from './network.js';

test('a source that has met slow round trips puts up with a late frame that would else bring an audit', () => {
  function auditsAfter(earlierDelayMs) {
    const net = network(['s-a-d'], { flows: [{ ...FLOW, rate: 1 }] });
    const delays = { 2: earlierDelayMs, 4: 1000 };
    net.intercept = (frame, receiver) => {
      const delayMs = receiver === 'd' && isCargo(frame) && delays[frame.message.id];
      if (delayMs) net.simulation.scheduler.after(delayMs, () => net.inject('a', 'd', frame.message));
      return delayMs ? false : undefined;
    };
    net.run();
    return notes(net, 'audit').length;
  }
  expect(auditsAfter(0)).toBeGreaterThan(0);
  expect(auditsAfter(400)).toBe(0);
});

test('no delay raises the lag beyond 700 ms, and it halves in 30 s', () => {
  const clock = { now: 0 };
  const lag = new DelayEstimator(clock);
  lag.note(60_000);
  expect(lag.ms).toBe(700);
  clock.now = 30_000;
  expect(lag.ms).toBe(350);
});

test.each([
  ['once on a quiet channel', 0, 1],
  ['twice on a crowded one', 100, 2],
])('a relay tries a frame %s', (_, noise, tries) => {
  const net = network(['s-a-d', 'a-n'], { flows: [{ ...FLOW, rate: 1 }], events: [{ at: 2.5, cut: ['a', 'd'] }] });
  net.run(2.9);
  const error = RERR.of({ noDelete: false, unreachable: [{ destination: net.addressOf('d'), sequence: 0 }] });
  for (let n = 0; n < noise; n++) net.inject('n', 'a', error);
  net.run();
  expect(net.sent('DATA', 'a').filter(({ message, at }) => message.id !== 0 && at > 2.9)).toHaveLength(tries);
});

test('a forged report that nobody asked for does not move a flow', () => {
  const net = network(TWO_WAYS);
  net.run(3);
  const { payload } = net.frames.findLast(isCargo).message;
  const lane = Buffer.from(payload).readUInt32BE(1 + 2 * 8 + 1 + 4);
  const forged = { audited: false, seen: 0, receipted: 0, tag: new Uint8Array(8) };
  const report = { source: net.addressOf('s'), destination: net.addressOf('d'), lane, entries: [forged] };
  const send = (seal) => net.inject('m', 's', REPORT.of({ ...report, seal }));
  send(new Uint8Array(8));
  send(reportSeal(pairKey(net, 'm', 's'), report));
  expect(net.run()).toMatchObject(ALL_ONCE);
  expect(net.eventsOf('refused', 's').map(({ reason }) => reason)).toEqual(['its seal is broken']);
  expect(notes(net, 'lane')).toHaveLength(1);
});
