import dns from 'node:dns/promises';
import { syncBuiltinESMExports } from 'node:module';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { PeerResolver } from '../../../daemon/link/peer-resolver.ts';
import { Peers } from '../../../daemon/link/peers.ts';

const [B, C] = [2, 3];
let names;

beforeEach(() => {
  names = {};
  vi.useFakeTimers();
  vi.spyOn(dns, 'lookup').mockImplementation(async (host) => {
    if (!names[host]) throw new Error('no such name');
    return (await names[host]).map((address) => ({ address }));
  });
  syncBuiltinESMExports();
});

afterEach(() => {
  vi.useRealTimers();
  vi.restoreAllMocks();
  syncBuiltinESMExports();
});

function scene(ipv6 = false) {
  const [peers, log] = [new Peers(), { info: vi.fn(), warn: vi.fn() }];
  const locator = new PeerResolver(peers, ipv6, log);
  const list = (...pairs) => locator.list(new Map(pairs.map(([address, host]) => [address, { host, port: 654 }])));
  return { peers, log, list };
}

test('a peer follows its name to a new address, and keeps that while the name fails', async () => {
  const { peers, log, list } = scene();
  names.b = ['192.0.2.1'];
  await list([B, 'b']);
  names.b = ['192.0.2.2'];
  await vi.advanceTimersByTimeAsync(30_000);
  expect([peers.at('192.0.2.1', 654), peers.at('192.0.2.2', 654)]).toEqual([undefined, B]);

  names.b = undefined;
  await vi.advanceTimersByTimeAsync(120_000);
  expect(peers.all).toMatchObject([{ host: '192.0.2.2', port: 654 }]);
  expect(log.warn).toHaveBeenCalledOnce();
});

test('a name that fails at the start is tried again within 5 s', async () => {
  const { peers, list } = scene();
  await list([B, 'b']);
  names.b = ['192.0.2.1'];
  await vi.advanceTimersByTimeAsync(5000);
  expect(peers.targetOf(B)).toMatchObject({ host: '192.0.2.1' });
});

test('a peer is heard from every address of its name, and sent to at one, however they are ordered', async () => {
  const { peers, list } = scene(true);
  names.b = ['2001:db8::1', '192.0.2.1'];
  await list([B, 'b']);
  names.b = names.b.toReversed();
  await vi.advanceTimersByTimeAsync(30_000);
  expect([peers.at('::ffff:192.0.2.1', 654), peers.at('2001:db8::1', 654)]).toEqual([B, B]);
  expect(peers.all).toMatchObject([{ host: '2001:db8::1' }]);
});

test('a slow name holds up no other, and does not bring back a peer that was dropped meanwhile', async () => {
  const { peers, list } = scene();
  names = { b: new Promise((resolve) => setTimeout(resolve, 9000, ['192.0.2.1'])), c: ['192.0.2.3'] };
  void list([B, 'b'], [C, 'c']);
  await vi.advanceTimersByTimeAsync(1);
  expect(peers.at('192.0.2.3', 654)).toBe(C);
  await list([C, 'c']);
  await vi.advanceTimersByTimeAsync(9000);
  expect(peers.targetOf(B)).toBeUndefined();
});

test('a name does not take the endpoint of another peer', async () => {
  const { peers, log, list } = scene();
  names.b = ['192.0.2.3'];
  await list([B, 'b'], [C, '192.0.2.3']);
  expect(peers.at('192.0.2.3', 654)).toBe(C);
  expect(log.warn).toHaveBeenCalledWith(expect.stringMatching(/another peer is there/));
});
