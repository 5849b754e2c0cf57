import { expect, test } from 'vitest';
import { formatAddress } from '../../src/base/address.ts';
import { A, Bench, D, rrep, rreq } from '../support/bench.js';

const refusalBy = (hooksOf, message = rreq()) => new Bench({ plugins: [hooksOf] }).hear(A, message).eventsOf('refused');
const refusing = (reason) => (node) => ({ receive: (envelope) => node.refuse(envelope, reason) });

test('AODV gives a code beside its sentence', () => {
  const bench = new Bench().hear(A, rrep({ destinationSequence: 9 })).hear(A, rrep({ destinationSequence: 8 }));
  expect(bench.eventsOf('refused')).toMatchObject([
    { code: 'stale', reason: 'it is no better than the route in the table' },
  ]);
});

test('a plug-in’s code and fields reach the event', () => {
  expect(refusalBy(refusing(['tooFar', 'it has come 9 hops', { value: 9, limit: 4 }]))).toMatchObject([
    { code: 'tooFar', reason: 'it has come 9 hops', value: 9, limit: 4, byPlugin: true },
  ]);
});

test.each([
  ['refuse', refusing],
  ['judge', (reason) => () => ({ judge: () => reason })],
  ['emit', (reason) => (node) => ({ receive: ({ from }) => node.emit({ type: 'refused', from, kind: 'X', reason }) })],
])('text alone, given to %s, gets one code whatever its numbers, and its address as the subject', (_, pluginOf) => {
  const reason = `${formatAddress(D)} has failed 17 times`;
  expect(refusalBy(pluginOf(reason))[0]).toMatchObject({ code: 'N has failed N times', reason, subject: D });
});
