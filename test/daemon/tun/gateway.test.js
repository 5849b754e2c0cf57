import { expect, test } from 'vitest';
import { Gateway } from '../../../daemon/tun/gateway.ts';
import { UNREACHABLE_AFTER_MS } from '../../../daemon/tun/unreachable.ts';
import { parseAddress } from '../../../src/base/address.ts';
import { IPV4 } from '../../../src/runtime/layouts/payloads.ts';
import { checksum, ipPacket } from '../../support/ip.js';

const [SELF, OTHER] = ['10.77.0.1', '10.77.0.2'].map(parseAddress);
const udp = (from, to) => ({ protocol: 17, body: [from >> 8, from, to >> 8, to, 0, 8, 0, 0] });

/** The gateway of 10.77.0.1/24, on a node that has no route until `leaves` is called. */
function setUp() {
  const [posted, written, warnings] = [[], [], []];
  const node = { address: SELF, port: 654, now: 0, observers: new Set(), applications: new Map(), count() {} };
  node.post = (destination) => posted.push(destination);
  const events = { warn: (_, text) => warnings.push(text) };
  const config = { address: { address: SELF, prefixLength: 24 } };
  const gateway = new Gateway({ node, config, events }, 1000, (packet) => written.push(packet));
  return {
    ...{ gateway, posted, written, warnings },
    arrive: (payload) => node.applications.get(IPV4.type)({ source: OTHER, payload }),
    leaves() {
      for (const observe of node.observers) observe({ type: 'transmit', packet: { source: SELF, destination: OTHER } });
    },
    wait(ms) {
      node.now += ms;
      gateway.unreachable.check();
    },
  };
}

const inbound = { from: '10.77.0.2', to: '10.77.0.1' };

test('a packet in its sender’s own name reaches the device', () => {
  const { arrive, written } = setUp();
  arrive(ipPacket(inbound));
  expect(written).toEqual([ipPacket(inbound)]);
});

test.each([
  [ipPacket({ ...inbound, from: '10.77.0.3' }), 'from 10.77.0.2 in the name of 10.77.0.3'],
  [ipPacket({ ...inbound, to: '192.168.0.1' }), 'for 192.168.0.1'],
  [ipPacket({ ...inbound, ...udp(1, 654) }), 'for the link’s own port'],
  [ipPacket(inbound).subarray(0, 25), 'malformed'],
  [Buffer.alloc(40, 0x60), 'malformed'],
  [Buffer.alloc(0), 'malformed'],
])('any other does not (%#)', (packet, reason) => {
  const { arrive, written, warnings } = setUp();
  arrive(packet);
  expect([written, warnings]).toEqual([[], [expect.stringContaining(reason)]]);
});

test('only this node’s own unicasts to the mesh leave', () => {
  const { gateway, posted, written } = setUp();
  const odd = [{ from: '10.77.0.3' }, { to: '10.77.0.255' }, { to: '224.0.0.1' }, udp(654, 654), { body: Array(999) }];
  gateway.send([...odd, {}].map(ipPacket));
  expect([posted, written]).toEqual([[OTHER], []]);
});

test('a packet that has waited too long for a route gets ICMP host unreachable, once', () => {
  const { gateway, written, wait } = setUp();
  gateway.send([ipPacket({})]);
  wait(UNREACHABLE_AFTER_MS - 1);
  expect(written).toEqual([]);
  wait(1);
  wait(1000);
  expect(written).toHaveLength(1);
  const [error] = written;
  expect([...error.subarray(12, 22)]).toEqual([10, 77, 0, 2, 10, 77, 0, 1, 3, 1]);
  expect(error.subarray(28)).toEqual(ipPacket({}));
  expect([checksum(error.subarray(0, 20)), checksum(error.subarray(20))]).toEqual([0, 0]);
});

test('one that leaves in time gets none', () => {
  const { gateway, written, wait, leaves } = setUp();
  gateway.send([ipPacket({})]);
  leaves();
  wait(2 * UNREACHABLE_AFTER_MS);
  expect(written).toEqual([]);
});

test('one for outside the mesh gets it at once, unless it is an error or a later fragment, or too many come', () => {
  const { gateway, written } = setUp();
  const to = '192.168.0.1';
  gateway.send([ipPacket({ to, body: [3, 1] }), ipPacket({ to, place: 5 })]);
  expect(written).toEqual([]);
  gateway.send(Array(500).fill(ipPacket({ to })));
  expect(written).toHaveLength(100);
});
