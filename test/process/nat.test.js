import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { expect } from 'vitest';
import { KNOCK, KNOCK_PROOF } from '../../src/runtime/layouts/rendezvous.ts';
import { issueIdentities } from '../support/identities.js';
import { freePort, test, until } from '../support/sandbox.js';

/** What is sent to `port` reaches the public node from the mapping's port. Only that node's answers come back in. */
async function natTo(box, publicPort) {
  async function bound(receive) {
    const socket = createSocket('udp4', receive);
    await once(socket.bind(0, '127.0.0.1'), 'listening');
    box.cleanups.push(() => socket.close());
    return socket;
  }
  let [outside, client] = [];
  const passed = [];
  const inside = await bound((bytes, { port }) => {
    client = port;
    passed.push(bytes);
    outside.send(bytes, publicPort, '127.0.0.1');
  });
  async function remap() {
    const socket = await bound((bytes, { port }) => {
      if (socket === outside && port === publicPort && client) inside.send(bytes, client, '127.0.0.1');
    });
    outside = socket;
    return socket.address().port;
  }
  return { port: inside.address().port, firstMapping: await remap(), remap, passed };
}

test.concurrent('a node learns a peer behind a NAT, follows a new mapping but no replay, and forgets it once revoked', async ({
  box,
}) => {
  const authority = issueIdentities(box, 1, 2);
  const port = await freePort();
  const nat = await natTo(box, port);
  const start = (n, ...flags) =>
    box.daemon(`--address=10.77.0.${n}`, `--identity=${n}.id`, `--control=${n}.sock`, ...flags);
  const ping = (from, to) => box.ask(`${from}.sock`, 'ping', { destination: `10.77.0.${to}`, timeoutMs: 300 });
  const foundAt = (mapped) => new RegExp(`finds the peer 10.77.0.2 at 127.0.0.1:${mapped}"`);
  const open = await start(1, `--listen=127.0.0.1:${port}`, '--peer=10.77.0.2');
  await start(2, '--listen=127.0.0.1:0', `--peer=10.77.0.1=127.0.0.1:${nat.port}`);

  await open.says(foundAt(nat.firstMapping));
  expect(await until(() => ping(1, 2))).toMatchObject({ hops: 1 });

  const thief = await box.endpoint();
  const [knock, proof] = [KNOCK, KNOCK_PROOF].map(({ type }) => nat.passed.find((bytes) => bytes[0] === type));
  await thief.send(knock, port);
  await until(() => thief.heard.length > 0);
  await thief.send(proof, port);
  await open.says(new RegExp(`ignores a datagram from 127.0.0.1:${thief.port}`));

  await open.says(foundAt(await nat.remap()));
  expect(await until(() => ping(1, 2))).toMatchObject({ hops: 1 });
  expect(await until(() => ping(2, 1))).toMatchObject({ hops: 1 });
  expect(open.stderr).not.toMatch(foundAt(thief.port));
  expect(thief.heard.map(({ length }) => length < knock.length)).toEqual([true]);
  expect((await box.ask('2.sock', 'status')).counters).toMatchObject({ malformed: 0, strangers: 0 });

  authority.revoke(2);
  await open.says(/forgets where the peer 10.77.0.2 is: .* is revoked/);
});
