import { expect, test } from 'vitest';
import { plainReply } from '../../../src/core/wire/messages.ts';
import { poisonedRelay } from '../../support/layouts.js';
import { linked, Network, simulate } from '../../support/network.js';

const against = (defense, sequence, aodv) =>
  simulate({ ...poisonedRelay('source', { name: 'blackhole', sequence }), defense, aodv }).deliveryRatio;

test.each(['signed', 'unsigned'])(
  'it stops max, which beats plain AODV, and fails against near and far (%s)',
  (sequenceComparison) => {
    const aodv = { sequenceComparison };
    expect(against('none', 'max', aodv)).toBe(0);
    expect(against('srd-threshold', 'max', aodv)).toBe(1);
    expect(against('srd-threshold', 'near', aodv)).toBe(0);
    expect(against('srd-threshold', 'far', aodv)).toBe(0);
  },
);

test.each([
  ['small', 4_037_269_257],
  ['medium', 4_123_168_603],
  ['large', 4_209_067_949],
])('in a %s environment the source takes %d, and no more', (environment, threshold) => {
  const network = new Network({ ...linked('a-b-c'), defense: { name: 'srd-threshold', environment } });
  network.run(1);
  const reply = {
    hopCount: 1,
    destination: network.addressOf('c'),
    originator: network.addressOf('a'),
    lifetimeMs: 6000,
  };
  network.inject('b', 'a', plainReply({ ...reply, destinationSequence: threshold + 1 }));
  expect(network.route('a', 'c')).toBeUndefined();
  network.inject('b', 'a', plainReply({ ...reply, destinationSequence: threshold }));
  expect(network.route('a', 'c').sequence).toBe(threshold);
});

test('the destination tests requests', () => {
  const network = new Network({ ...linked('a-b'), flows: [{ from: 'a', to: 'b' }], defense: 'srd-threshold' });
  network.intercept = ({ message }) =>
    message.kind === 'RREQ' ? { ...message, originatorSequence: 4_200_000_000 } : true;
  expect(network.run().delivered).toBe(0);
  expect(network.eventsOf('refused', 'b')[0].reason).toMatch(/above the threshold/);
});

test.each(['srd', 'srd-threshold'])(
  'under %s an honest counter gets past the threshold, and no flow stops',
  (defense) => {
    const flows = [
      { from: 'a', to: 'c' },
      { from: 'c', to: 'a', start: 1.1 },
    ];
    const events = [3, 5, 7, 9, 11, 13].map((at) => ({ at: at + 0.15, restart: at % 4 === 1 ? 'a' : 'c' }));
    const network = new Network({ ...linked('a-b-c'), flows, events, defense, duration: 16 });
    const start = 4_037_269_257 - 2 ** 24 - 4;
    for (const node of [0, 2])
      network.simulation.saved.set(node, { sequence: start, requestId: 0, numbers: [], quietMs: 0 });
    expect(network.run().deliveryRatio).toBeGreaterThan(0.93);
    expect(network.sent('RREQ', 'a')[0].message.originatorSequence).toBe(start + 1);
    for (const name of ['a', 'c']) expect(network.router(name).save().sequence).toBeLessThan(20);
    expect(network.eventsOf('refused').filter(({ reason }) => /threshold/.test(reason))).toEqual([]);
  },
);
