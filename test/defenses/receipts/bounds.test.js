/** What a node holds and does stays bounded, however much it is asked. */
import { expect, test } from 'vitest';
import { Blame } from '../../../src/defenses/receipts/blame.ts';
import { KeyedPath } from '../../../src/defenses/receipts/data-frames.ts';
import { QUOTA } from '../../../src/defenses/receipts/flood-admission.ts';
import { AUDIT, CERTIFICATE_REQUEST } from '../../../src/defenses/receipts/messages.ts';
import { seekText } from '../../../src/defenses/receipts/proofs.ts';
import { MAX_HELD_BYTES } from '../../../src/defenses/receipts/send-queue.ts';
import { CHECKS_PER_SECOND } from '../../../src/defenses/signature-gate.ts';
import { testPacket } from '../../../src/runtime/node/test-traffic.ts';
import { ALL_ONCE, FLOW, network, pairKey, reasons } from './network.js';

const during = (net, [fromMs, toMs], count, action) => {
  for (let n = 0; n < count; n++) net.simulation.scheduler.at(fromMs + ((toMs - fromMs) * n) / count, () => action(n));
};

/** m has sent one true request, of which others can be made. */
function withSeeker() {
  const net = network(['s-a-d', 'a-m'], {
    flows: [
      { ...FLOW, start: 3 },
      { from: 'm', to: 'd', start: 0, stop: 0.1 },
    ],
  });
  net.run(2);
  return { net, request: net.sent('RREQ', 'm')[0].message };
}

test('a source holds no more than its limit for all destinations together, and has the room again afterwards', () => {
  const net = network(['s-d'], { flows: [{ ...FLOW, start: 40, stop: 41, size: 60_000, rate: 2 }], duration: 45 });
  const [size, count] = [60_000, Math.ceil((2 * MAX_HELD_BYTES) / 60_000)];
  const source = net.addressOf('s');
  net.run(1);
  for (let id = 1000; id < 1000 + count; id++)
    net.router('s').send(testPacket({ source, destination: source + 100 + (id % 8), id }, size), 1000);
  const held = count - net.eventsOf('dropped').filter(({ reason }) => reason === 'queueFull').length;
  expect(held * size).toBeLessThanOrEqual(MAX_HELD_BYTES);
  expect(held * size).toBeGreaterThan(MAX_HELD_BYTES / 2);
  expect(net.run()).toMatchObject(ALL_ONCE);
  expect(net.eventsOf('dropped')).toHaveLength(count);
});

test('a certified node that floods gets its burst and then ever less, and others still find their way', () => {
  const { net, request } = withSeeker();
  const { signing } = net.simulation.identities.credentialsOf(net.indexOf('m')).keys;
  during(net, [2000, 32_000], 1200, (n) => {
    const next = { ...request, id: 100 + n, destination: request.destination + 100 };
    const [seek] = request.extensions;
    net.inject('m', 'a', { ...next, extensions: [{ ...seek, signature: signing.sign(seekText(next, seek)) }] });
  });
  expect(net.run(33)).toMatchObject(ALL_ONCE);
  const passed = net.sent('RREQ', 'a').filter(({ message }) => message.id >= 100).length;
  expect(passed).toBeGreaterThan(0);
  // A fine that did not double would let 6 more through.
  expect(passed).toBeLessThanOrEqual(QUOTA.burst + 3);
});

test('forged requests are checked at a bounded rate, and others still find their way', () => {
  const { net, request } = withSeeker();
  during(net, [2000, 4000], 2000, (n) => net.inject('m', 'a', { ...request, id: 100 + n }));
  expect(net.run()).toMatchObject(ALL_ONCE);
  const checked = reasons(net, 'a').filter((reason) => reason === 'its signature is wrong').length;
  expect(checked).toBeGreaterThan(0);
  expect(checked).toBeLessThanOrEqual(CHECKS_PER_SECOND.neighbor);
});

test('a neighbour that asks for certificates without end gets few answers, each of one Ethernet frame', () => {
  const { net } = withSeeker();
  during(net, [2000, 2500], 1000, () =>
    net.inject('m', 'a', CERTIFICATE_REQUEST.of({ wanted: Array(200).fill(net.addressOf('d')) })),
  );
  net.run(2.9);
  const answers = net.eventsOf('transmit', 'a').filter(({ kind, at }) => kind === 'CERTIFICATES' && at >= 2);
  expect(answers.length).toBeGreaterThan(0);
  expect(answers.length).toBeLessThan(200);
  expect(Math.max(...answers.map(({ bytes }) => bytes))).toBeLessThanOrEqual(1472);
});

test('the weights that a request carries do not grow with the number of suspects', () => {
  const blame = new Blame({ now: 0 });
  const sizeAfter = (from, to) => {
    for (let node = from; node < to; node += 2) blame.charge([1, node, node + 1, 2], 1, 1);
    return Object.values(blame.table()).map(({ length }) => length);
  };
  expect(sizeAfter(10, 1000)).toEqual(sizeAfter(1000, 6000));
});

test('a certified node cannot make a relay wait on audits without end', () => {
  const { net } = withSeeker();
  const sender = { address: net.addressOf('m'), transmit: (_, frame) => net.inject('m', 'a', frame) };
  const path = ['m', 'a', 'd'].map((name) => net.addressOf(name));
  const keyedPath = KeyedPath.along(sender, { keyWith: (other) => pairKey(net, 'm', net.nameOf(other)) }, path);
  during(net, [2000, 2500], 1000, (n) => keyedPath.send(AUDIT, { lane: n + 1, last: 1, waitMs: 2000 }));
  net.run(2.9);
  const passed = net.eventsOf('transmit', 'a').filter(({ kind, at }) => kind === 'DATA' && at >= 2).length;
  expect(passed).toBeGreaterThan(0);
  expect(passed).toBeLessThan(200);
});
