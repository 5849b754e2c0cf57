import { expect, test } from 'vitest';
import { unpack } from '../../../src/core/wire/fields.ts';
import { SEALED } from '../../../src/defenses/srd/messages.ts';
import { linked, Network } from '../../support/network.js';

const forth = { from: 'a', to: 'd', rate: 10 };
const back = { from: 'd', to: 'a', rate: 10 };
const line = { ...linked('a-b-c-d'), flows: [forth], defense: 'srd', duration: 15 };

const sealsOf = (network, from, since = 0) =>
  network
    .sent('DATA', from)
    .filter(({ at }) => at >= since)
    .map(({ message }) => unpack(SEALED, message.payload));
const sessionsOf = (...args) => [...new Set(sealsOf(...args).map(({ session }) => session))];

test('a session outlives a change of route', () => {
  const network = new Network({
    ...line,
    ...linked('a-b-c-d', 'b-e-f-d'),
    aodv: { localRepair: true },
    events: [{ at: 5, cut: ['b', 'c'] }],
  });
  expect(network.run().deliveryRatio).toBe(1);
  expect(network.route('b', 'd').nextHop).toBe('e');
  expect(sessionsOf(network, 'a')).toHaveLength(1);
});

test('the destination answers in the source’s session', () => {
  const network = new Network({ ...line, flows: [forth, { ...back, start: 3 }] });
  expect(network.run().deliveryRatio).toBe(1);
  expect(sessionsOf(network, 'd')).toEqual(sessionsOf(network, 'a'));
});

test('keys are renewed on time, and no packet is lost over it', () => {
  const network = new Network({
    ...line,
    flows: [forth, { ...back, start: 3 }],
    defense: 'srd:rekey=10s',
    duration: 45,
  });
  expect(network.run().deliveryRatio).toBe(1);
  expect(sessionsOf(network, 'a')).toHaveLength(5);
  expect(sessionsOf(network, 'd')).toEqual(sessionsOf(network, 'a'));
});

test('a session that cannot be renewed ends, and nothing leaves unsealed', () => {
  const network = new Network({ ...line, defense: 'srd:rekey=5s', duration: 70 });
  network.run(3);
  network.intercept = ({ message }) => message.kind !== 'RREQ';
  network.run();
  expect(network.sent('DATA', 'a').at(-1).at).toBeCloseTo(1.3 + 5 + 45, 0);
  expect(new Set(network.sent('DATA').map(({ message }) => message.protocol))).toEqual(new Set([SEALED.type]));
});

test.each(['a', 'd'])('the flow recovers when %s restarts, and no nonce is used twice', (restart) => {
  const network = new Network({ ...line, events: [{ at: 5.05, restart }] });
  const { sent, delivered } = network.run();
  expect(sent - delivered).toBeLessThanOrEqual(1);
  const nonces = sealsOf(network, 'a').map(({ session, counter }) => `${session} ${counter}`);
  expect(new Set(nonces).size).toBe(nonces.length);
  expect(sessionsOf(network, 'a')).toHaveLength(2);
});

test('both flows recover when both ends restart together', () => {
  const events = ['a', 'd'].map((restart) => ({ at: 5.05, restart }));
  expect(new Network({ ...line, flows: [forth, back], events }).run().deliveryRatio).toBe(1);
});

test('recovery is tried again if its own frames are lost', () => {
  const network = new Network({ ...line, events: [{ at: 5.05, restart: 'd' }] });
  network.intercept = ({ at, from, message }) => !(at < 5.5 && from === 'd' && message.kind === 'DATA');
  const before = network.run(7).delivered;
  expect(network.run().delivered - before).toBe(70);
});

test.each(['a', 'd'])('the flow recovers when %s loses even its numbers', (reset) => {
  const network = new Network({ ...line, events: [{ at: 5.05, reset }], duration: 70 });
  const before = network.run(60).delivered;
  expect(network.run().delivered - before).toBe(90);
});

test('two ends that start at once settle, and shake hands no more', () => {
  const network = new Network({ ...line, flows: [forth, back] });
  expect(network.run().deliveryRatio).toBe(1);
  expect([sessionsOf(network, 'a', 2).length, sessionsOf(network, 'd', 2).length]).toEqual([1, 1]);
  expect(network.sent('RREQ').filter(({ at }) => at > 2)).toEqual([]);
});
