import { expect, test } from 'vitest';
import { BROADCAST } from '../../src/base/address.ts';
import { A, B, Bench, D, data, rrep, rreq, SELF } from '../support/bench.js';

/** A toy protocol: it sends every packet to B, and keeps one that B did not get. */
function viaB(node) {
  const kept = [];
  const send = (packet) => (packet.destination === node.address ? node.deliver(packet) : node.transmit(B, packet));
  return {
    send,
    receive: ({ message }) => message.kind === 'DATA' && send(message),
    failed: ({ message }) => kept.push(message),
    stop: () => kept.map((packet) => node.drop(packet, 'nodeDown')),
    pathTo: (destination) => [node.address, B, destination],
  };
}

/** A router under the toy, and the node that a plug-in of it has. */
function withPlugin(hooks = {}, protocol = viaB) {
  const made = {};
  const plugin = (node) => {
    made.node = node;
    return hooks;
  };
  made.bench = new Bench({ protocol, plugins: [plugin] });
  return made;
}

test('a protocol of its own sends, relays and delivers, and AODV hears nothing', () => {
  const bench = new Bench({ protocol: viaB }).send(D).hear(A, rreq()).hear(A, data());
  bench.hear(A, data({ destination: SELF }));
  expect(bench.frames.map(({ to, message }) => `${message.kind} ${to}`)).toEqual([`DATA ${B}`, `DATA ${B}`]);
  expect(bench.delivered).toHaveLength(1);
  expect(bench.router.routes(0)).toEqual([]);
  expect(bench.router.pathTo(D, 0)).toEqual([SELF, B, D]);
});

test('it is told of a failed unicast, and of the node’s end', () => {
  const bench = new Bench({ protocol: viaB }).send(D).fail();
  expect(bench.drops).toEqual([]);
  bench.router.stop(0);
  expect(bench.drops).toEqual([[1, 'nodeDown']]);
});

test('a plug-in’s hooks lie between it and the link', () => {
  const { bench } = withPlugin({ receive() {}, transmit: (envelope, next) => next({ ...envelope, to: A }) });
  expect(bench.hear(A, data()).send(D).sent('DATA')).toMatchObject([{ source: SELF, to: A }]);
});

test('the link layer works beneath it', () => {
  const bench = new Bench({ protocol: viaB }).hear(A, { ...rrep(), ackRequired: true });
  expect(bench.sent('RREP-ACK')).toMatchObject([{ to: A }]);
  expect(bench.router.neighbors(0)).toEqual([{ neighbor: A, heardAt: 0, oneWay: false }]);
});

test('a plug-in can still search, hold packets with `ready`, and take them from the queue', () => {
  const { bench, node } = withPlugin({ ready: () => false });
  node.offer({ destination: D, nextHop: A, hops: 2, lifetimeMs: 1000 });
  for (const id of [7, 8]) node.forward(data({ id, source: SELF, hopCount: 0 }));
  expect([bench.sent('RREQ').length, node.waiting(D)]).toEqual([1, 2]);
  node.conclude(D);
  expect(bench.eventsOf('found')).toHaveLength(1);
  expect(node.dequeue(D).id).toBe(7);
  bench.router.stop(0);
  expect(bench.drops).toEqual([[8, 'nodeDown']]);
});

test('its own requests and a plug-in’s share one series of ids, and its `transmit` sees both', () => {
  const { bench, node } = withPlugin({}, (own) => ({
    ...viaB(own),
    send: ({ destination }) => own.transmit(BROADCAST, own.newRequest(destination, 3)),
    transmit: (envelope, next) => next({ ...envelope, to: B }),
  }));
  node.request(A, 1);
  expect(bench.send(D).sent('RREQ')).toMatchObject([
    { id: 1, destination: A, to: B },
    { id: 2, destination: D, to: B },
  ]);
});
