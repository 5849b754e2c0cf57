import { createHash, randomBytes } from 'node:crypto';
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { describe, expect } from 'vitest';
import { parseAddress } from '../../src/base/address.ts';
import { LabIdentities } from '../../src/testbed/lab/identities.ts';
import { loneDaemon } from '../support/lone-daemon.js';
import { freePort, test, until } from '../support/sandbox.js';

const HOST = '127.0.0.1';
const hashOf = (bytes) => createHash('sha256').update(bytes).digest('hex');

async function tcpServer(box, serve) {
  const server = createServer({ allowHalfOpen: true }, (socket) => serve(socket.on('error', () => {})));
  await once(server.listen(0, HOST), 'listening');
  box.cleanups.push(() => server.close());
  return server;
}

/** All that comes until the other side's end, which leaves this side open. Rejects on a reset. */
async function readAll(socket) {
  const chunks = [];
  await once(
    socket.on('data', (chunk) => chunks.push(chunk)),
    'end',
  );
  return Buffer.concat(chunks);
}

const dial = (port) => connect({ port, host: HOST, allowHalfOpen: true });
const expectReset = (socket) => expect(readAll(socket)).rejects.toMatchObject({ code: 'ECONNRESET' });

/** 10.77.0.1, .2 and .3. Returns a function that starts one of them. */
async function chain(box, defense) {
  const identities = defense === 'none' ? undefined : new LabIdentities(box.folder);
  const addressOf = (n) => parseAddress(`10.77.0.${n}`);
  identities?.issue([1, 2, 3].map((n) => ({ address: addressOf(n) })));
  const ports = [0, await freePort(), await freePort(), await freePort()];
  return (n, ...flags) =>
    box.daemon(
      `--address=10.77.0.${n}/24`,
      `--listen=${HOST}:${ports[n]}`,
      ...[n - 1, n + 1].filter((m) => ports[m]).map((m) => `--peer=10.77.0.${m}=${HOST}:${ports[m]}`),
      `--defense=${defense}`,
      ...(identities ? [`--identity=${identities.pathOf(addressOf(n))}`] : []),
      ...flags,
    );
}

describe.concurrent('forwarded ports', () => {
  test.for(['receipts', 'none'])(
    'carry TCP and UDP over two hops under %s, and only as exposed',
    async (defense, { box }) => {
      const [up, down] = [randomBytes(3_000_000), randomBytes(3_000_000)];
      // It sends while it reads, and says its last words only after the client's end.
      const server = await tcpServer(box, async (socket) => {
        socket.write(down);
        await readAll(socket).then(
          (bytes) => socket.end(hashOf(bytes)),
          () => {},
        );
      });
      const echo = createSocket('udp4').on('message', (bytes, { port }) => echo.send(bytes, port, HOST));
      await once(echo.bind(0, HOST), 'listening');
      box.cleanups.push(() => echo.close());
      const start = await chain(box, defense);
      const [open, hidden, reserved, dead, bare, nobody] = await Promise.all(Array.from({ length: 6 }, freePort));
      const [echoed, unechoed] = [await freePort(), await freePort()];
      const served = server.address().port;
      const [first, , third] = await Promise.all([
        start(
          1,
          ...[
            `${open}=10.77.0.3:22`,
            `${hidden}=10.77.0.3:${served}`,
            `${reserved}=10.77.0.3:23`,
            `${dead}=10.77.0.3:24`,
          ].map((rule) => `--forward=tcp:${rule}`),
          `--forward=tcp:${bare}=10.77.0.2:22`,
          `--forward=udp:${echoed}=10.77.0.3:7`,
          `--forward=udp:${unechoed}=10.77.0.3:22`,
        ),
        start(2),
        start(
          3,
          `--expose=tcp:22=${served}@10.77.0.1`,
          `--expose=tcp:23=${served}@10.77.0.2`,
          `--expose=tcp:24=${nobody}`,
          `--expose=udp:7=${echo.address().port}`,
        ),
      ]);

      const answer = await readAll(dial(open).end(up));
      expect(hashOf(answer.subarray(0, -64))).toBe(hashOf(down));
      expect(`${answer.subarray(-64)}`).toBe(hashOf(up));

      const clients = [await box.endpoint(), await box.endpoint()];
      const words = [Buffer.alloc(0), randomBytes(20_000)];
      await until(async () => {
        for (const [at, client] of clients.entries()) await client.send(words[at], echoed);
        return clients.every(({ heard }) => heard.length > 0);
      });
      for (const [at, { heard }] of clients.entries())
        expect(heard.every((bytes) => bytes.equals(words[at]))).toBe(true);
      await clients[0].send(Buffer.alloc(65_507), echoed);
      await first.says(/drops a datagram of 65507 bytes for 10.77.0.3: the most is \d+/);
      await until(async () => {
        await clients[0].send('hello', unechoed);
        return /UDP \S+ to 10.77.0.3:22: that node does not expose/.test(first.stderr);
      });

      await Promise.all([hidden, reserved, dead, bare].map((port) => expectReset(dial(port))));
      for (const port of [hidden, reserved, bare])
        await first.says(RegExp(`:${port} to \\S+ that node does not expose`));
      await first.says(/10.77.0.3:24: the port is exposed, but nothing there takes it/);
      await third.says(/refuses 10.77.0.1’s connection for TCP port 23: it is not exposed/);
      await third.says(/for TCP port 24 to \S+ connect ECONNREFUSED/);

      // A reset crosses, and so does the news that a daemon stops.
      const [[reached], quitter] = await Promise.all([once(server, 'connection'), dial(open)]);
      const ended = once(reached, 'error');
      await once(quitter, 'data');
      quitter.resetAndDestroy();
      expect((await ended)[0].code).toMatch(/ECONNRESET|EPIPE/);
      const last = dial(open);
      let count = 0;
      last.on('data', ({ length }) => {
        count += length;
      });
      await until(() => count === down.length);
      const [{ status }] = await Promise.all([third.stop(), expectReset(last)]);
      expect([status, (await first.stop()).status]).toEqual([0, 0]);
    },
  );

  test('close a connection to a node that cannot be found, and say so', async ({ box }) => {
    const port = await freePort();
    const config = box.write('a.yaml', `forward: tcp:${port}=10.77.0.9:22\naodv: { netDiameter: 2, rreqRetries: 0 }`);
    const daemon = await box.daemon(...(await loneDaemon(box)).flags, `--config=${config}`);
    await expectReset(dial(port));
    await daemon.says(/to 10.77.0.9:22: no route to that node was found/);
  });

  test('stop the daemon from starting if a port is in use, or rules overlap', async ({ box }) => {
    const run = (...flags) =>
      box.meshwardd('--address=10.77.0.1', `--listen=${HOST}:0`, '--defense=none', ...flags).ended;
    const [tcp, udp] = [(await tcpServer(box)).address().port, (await box.endpoint()).port];
    const inUse = { status: 1, stderr: expect.stringMatching(/cannot forward .* the port is in use/) };
    expect(
      await Promise.all([
        run(`--forward=udp:${await freePort()}=10.77.0.3:22`, `--forward=tcp:${tcp}=10.77.0.3:22`),
        run(`--forward=udp:${udp}=10.77.0.3:22`),
        run(`--expose=tcp:${tcp}@10.77.0.2`, `--expose=tcp:${tcp}`),
      ]),
    ).toMatchObject([inUse, inUse, { status: 2, stderr: expect.stringContaining('two rules give') }]);
  });
});
