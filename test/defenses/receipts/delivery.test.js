import { describe, expect, test } from 'vitest';
import { contentOf } from '../../../src/defenses/receipts/data-frames.ts';
import { RECEIPT } from '../../../src/defenses/receipts/messages.ts';
import { TEST_TEXT } from '../../../src/runtime/node/test-traffic.ts';
import { linked } from '../../support/network.js';
import { ALL_ONCE, carries, FLOW, isCargo, network, notes, pathsOf, TWO_WAYS, turn } from './network.js';

describe.each([true, false])('with link feedback %s', (linkFeedback) => {
  const radio = { linkFeedback };

  test('each packet arrives once and unaltered, with no audit, and no frame shows its text', () => {
    const net = network(['s-a-b-d'], { radio });
    expect(net.run()).toMatchObject({ ...ALL_ONCE, sent: 50, meanHops: 3 });
    expect(notes(net, 'audit')).toEqual([]);
    expect(net.frames.filter(isCargo)).toHaveLength(150);
    expect(net.frames.filter(({ bytes }) => Buffer.from(bytes).includes(TEST_TEXT))).toEqual([]);
  });

  test('a flow leaves a link that breaks, and loses nothing', () => {
    const net = network(TWO_WAYS, { radio, events: [{ at: 3, cut: ['m', 'd'] }] });
    expect(net.run()).toMatchObject(ALL_ONCE);
    expect(pathsOf(net, 'lane')).toEqual(['s-m-d', 's-x-y-z-d']);
  });

  test.each([
    ['s', 'd'],
    ['d', 's'],
  ])('a short cut that works only from %s to %s does not hold up the flow', (from, to) => {
    const links = [...linked('s-a-b-d').links, { from, to, oneWay: true }];
    expect(network(['s-a-b-d'], { radio, links }).run()).toMatchObject({ ...ALL_ONCE, meanHops: 3 });
  });

  describe.each(['restart', 'reset'])('after a %s', (kind) => {
    test.each(['s', 'a', 'd'])('of %s, the flow goes on', (name) => {
      // Between two packets, so that none is delivered and not yet receipted.
      const events = [{ at: 3.08, [kind]: name }];
      const net = network(['s-a-d'], { radio, events, duration: 30 });
      expect(net.run()).toMatchObject(ALL_ONCE);
    });
  });
});

test('receipts ride on return traffic', () => {
  // Each packet of d leaves just after one of s has come.
  const net = network(['s-a-d'], { flows: [FLOW, { ...FLOW, from: 'd', to: 's', start: 2.012 }] });
  expect(net.run()).toMatchObject(ALL_ONCE);
  const later = net.sent('DATA', 'd').filter(({ at }) => at > 2.005);
  const riders = later.filter((frame) => isCargo(frame) && contentOf(frame.message).receipts.length > 0);
  expect(riders.length).toBeGreaterThan(30);
  expect(later.filter(carries(RECEIPT)).length).toBeLessThan(10);
});

test('a session is replaced at its age, and no packet is sent twice for that', () => {
  const net = network(['s-a-d'], { defense: 'receipts:rekey=1s' });
  expect(net.run()).toMatchObject(ALL_ONCE);
  const cargo = net.sent('DATA', 's').filter(isCargo);
  expect(cargo).toHaveLength(50);
  expect(new Set(cargo.map(({ message }) => contentOf(message).session)).size).toBeGreaterThanOrEqual(4);
});

test('a chain of 20 hops delivers', () => {
  const chain = ['s', ...Array.from({ length: 19 }, (_, at) => `r${at}`), 'd'].join('-');
  const net = network([chain], { flows: [{ ...FLOW, rate: 2 }], duration: 20 });
  expect(net.run()).toMatchObject({ ...ALL_ONCE, meanHops: 20 });
});

test.each([
  ['400 ms a hop', { delay: '400ms' }],
  ['100 kbit/s', { rate: '100kbit' }],
  ['frames that overtake each other', { delay: '150ms', jitter: '140ms' }],
])('links with %s deliver, and hardly a packet is sent twice', (_, radio) => {
  const net = network(['s-a-b-d'], { radio, duration: 45, flows: [{ ...FLOW, rate: 2, size: 64, stop: 20.9 }] });
  expect(net.run()).toMatchObject({ ...ALL_ONCE, sent: 40 });
  expect(net.sent('DATA', 's').filter(isCargo).length).toBeLessThan(60);
});

test.each([
  ['20 % of attempts, with retries', { loss: '20%' }],
  ['3 % of frames, with no retry and no feedback', { loss: '3%', retries: 0, linkFeedback: false }],
])('links that lose %s set off no storm of audits or searches', (_, radio) => {
  const net = network(['s-a-b-d', 's-x-y-d'], { radio, duration: 45, flows: [{ ...FLOW, size: 64, stop: 30.95 }] });
  expect(net.run()).toMatchObject({ ...ALL_ONCE, sent: 300 });
  expect(notes(net, 'audit').length).toBeLessThan(15);
  expect(net.eventsOf('searching').length).toBeLessThan(25);
});

test('a link that passes small frames and loses large ones is blamed and left', () => {
  const net = network(TWO_WAYS, { flows: [{ ...FLOW, size: 1200 }] });
  turn(net, 'd', 0, ({ from, bytes }) => from !== 'm' || bytes.length < 1000);
  expect(net.run()).toMatchObject(ALL_ONCE);
  expect(new Set(pathsOf(net, 'blame'))).toEqual(new Set(['m-d']));
  expect(pathsOf(net, 'lane').at(-1)).toBe('s-x-y-z-d');
});

test('a suspect is still used where it is the only way', () => {
  const net = turn(network(['s-m-d'], { duration: 20 }), 'm', 2, (frame) => frame.at > 8 || !isCargo(frame));
  expect(net.run()).toMatchObject({ ...ALL_ONCE, blocked: [] });
  expect(notes(net, 'blame').length).toBeGreaterThan(1);
});

test('packets whose receipts are lost are sent again, and delivered once', () => {
  const net = turn(network(TWO_WAYS), 'm', 2, (frame) => !carries(RECEIPT)(frame));
  expect(net.run()).toMatchObject(ALL_ONCE);
  expect(net.frames.filter((frame) => frame.to === 'd' && isCargo(frame)).length).toBeGreaterThan(50);
  expect(pathsOf(net, 'blame')[0]).toBe('m-d');
});

test('without `resend`, the flow leaves a dropper all the same, and each packet is sent once', () => {
  const net = turn(network(TWO_WAYS, { defense: 'receipts:resend=false' }), 'm', 2, (frame) => !isCargo(frame));
  const { delivered } = net.run();
  const cargo = net.sent('DATA', 's').filter(isCargo);
  const swallowed = cargo.filter(({ at, to }) => to === 'm' && at >= 2).length;
  expect(cargo).toHaveLength(50);
  expect(delivered).toBe(50 - swallowed);
  expect(swallowed).toBeGreaterThan(0);
  expect(swallowed).toBeLessThanOrEqual(20);
});

test('a source that stops drops what it holds, with a reason', () => {
  const net = network(['s-a', 'd-b'], { events: [{ at: 7, stop: 's' }] });
  expect(net.run()).toMatchObject({ inFlight: 0, dropped: { nodeDown: 50 } });
});
