import { expect, test } from 'vitest';
import { fittingPacket } from '../../daemon/mtu.ts';
import { DEFENSES } from '../../src/defenses/list.ts';
import { linked, Network } from '../support/network.js';
import { BUILT_IN } from '../support/registry.js';

const PEERS = { peer: [{}], listen: { host: '0.0.0.0' } };

test.each(DEFENSES.map(({ name }) => name))(
  'under %s, the largest packet just fills an Ethernet on eight hops',
  (name) => {
    const size = fittingPacket(PEERS, BUILT_IN.defense({ name }));
    const flow = { size, rate: 20, start: 1, stop: 3 };
    // Both ways, so that receipts ride along.
    const flows = [
      { from: 'a', to: 'i', ...flow },
      { from: 'i', to: 'a', ...flow, rate: 23 },
    ];
    const net = new Network({
      ...linked('a-b-c-d-e-f-g-h-i'),
      radio: { rate: '54Mbit' },
      defense: name,
      flows,
      duration: 5,
    });
    net.run();
    expect(28 + Math.max(...net.eventsOf('transmit').map(({ bytes }) => bytes))).toBe(1500);
  },
);

test('an IPv6 socket leaves 20 bytes fewer', () => {
  expect(fittingPacket({ ...PEERS, listen: { host: '::' } }, BUILT_IN.defense({ name: 'none' }))).toBe(1437);
});
