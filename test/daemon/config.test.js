import { homedir } from 'node:os';
import { join } from 'node:path';
import { expect } from 'vitest';
import { loadConfig } from '../../daemon/config.ts';
import { BUILT_IN } from '../support/registry.js';
import { ROOT, test } from '../support/sandbox.js';

const BASE = { address: '10.77.0.1', listen: ':654', defense: 'none' };

test.for(['6542', '192.168.1', '192.168.001.010', '192.0.2.256', '0x7f.1', '0.0.0.0:654', ''])(
  'a peer at "%s" is refused, not read as some other address',
  (host) =>
    expect(() => loadConfig({ ...BASE, peer: `10.77.0.2=${host}` }, BUILT_IN)).toThrow(/expected ADDRESS=HOST:PORT/),
);

test.for([
  [{ peer: '10.77.0.2' }, /learning one needs an --identity/],
  [{ peer: ['10.77.0.2=b.example', '10.77.0.3=B.example:654'] }, /endpoint of another peer/],
  [{ directory: 'ca' }, /no use without --identity/],
  [{ state: false }, /no --no-state/],
  [{ peer: '' }, /--peer needs a value/],
  [{ address: '10.77.0.255/24', tun: 'mesh0' }, /broadcast address/],
])('the flags %j are refused', ([flags, cause]) =>
  expect(() => loadConfig({ ...BASE, ...flags }, BUILT_IN)).toThrow(cause),
);

test('a file may have a path in the home folder, and a list of peers with none left in it', ({ box }) => {
  const config = box.write('a.yaml', 'state: ~/kept\npeer:\n# - 10.77.0.2=b.example\n');
  expect(loadConfig({ ...BASE, config }, BUILT_IN)).toMatchObject({ state: join(homedir(), 'kept'), peer: [] });
});

test('a running daemon may lose its last peer, but none starts without a link', () => {
  const flags = { ...BASE, listen: undefined };
  expect(loadConfig(flags, BUILT_IN, true).peer).toEqual([]);
  expect(() => loadConfig(flags, BUILT_IN)).toThrow(/needs a link/);
});

test('the example for systemd is a good file, and defends itself', () => {
  expect(loadConfig({ config: join(ROOT, 'systemd/meshwardd.yaml') }, BUILT_IN).defense.name).toBe('receipts');
});
