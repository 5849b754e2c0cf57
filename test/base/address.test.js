import { expect, it } from 'vitest';
import { broadcastOf, formatAddress, inSubnet, isUnicast, parseAddress } from '../../src/base/address.ts';

it.each(['0.0.0.0', '10.77.0.1', '255.255.255.255'])('%s is written as it was read', (text) => {
  expect(formatAddress(parseAddress(text))).toBe(text);
});

it.each(['', '1.2.3', '1.2.3.4.5', '1.2.3.256', '1.2.3.04', '1.2.3.-1', ' 1.2.3.4'])('“%s” is no address', (text) => {
  expect(parseAddress(text)).toBeUndefined();
});

it('unicast addresses run from 1.0.0.0 to 223.255.255.255', () => {
  const edges = ['0.255.255.255', '1.0.0.0', '223.255.255.255', '224.0.0.0'];
  expect(edges.map(parseAddress).map(isUnicast)).toEqual([false, true, true, false]);
});

it('a subnet ends at its broadcast address', () => {
  const subnet = { address: parseAddress('192.168.4.7'), prefixLength: 23 };
  expect(formatAddress(broadcastOf(subnet))).toBe('192.168.5.255');
  expect(['192.168.5.1', '192.168.6.0'].map((text) => inSubnet(subnet, parseAddress(text)))).toEqual([true, false]);
});
