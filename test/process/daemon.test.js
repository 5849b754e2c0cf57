import { existsSync, readFileSync, statSync } from 'node:fs';
import { describe, expect } from 'vitest';
import { patientConfig } from '../support/lab.js';
import { loneDaemon, reply } from '../support/lone-daemon.js';
import { freePort, jsonLines, MESHWARD, MESHWARDD, test, until } from '../support/sandbox.js';

describe('three daemons in a chain of peers', () => {
  test('find a route of two hops, and show it to `meshward ctl`', async ({ box }) => {
    const [a, b, c] = await Promise.all([freePort(), freePort(), freePort()]);
    const patient = patientConfig(box);
    const start = (name, number, port, ...peers) =>
      box.daemon(
        `--address=10.77.0.${number}/24`,
        `--listen=127.0.0.1:${port}`,
        `--control=${name}.sock`,
        '--defense=none',
        patient,
        ...peers.map((peer) => `--peer=${peer}`),
      );
    const [first] = await Promise.all([
      start('a', 1, a, `10.77.0.2=localhost:${b}`),
      start('b', 2, b, `10.77.0.1=127.0.0.1:${a}`, `10.77.0.3=127.0.0.1:${c}`),
      start('c', 3, c, `10.77.0.2=127.0.0.1:${b}`),
    ]);
    const ctl = (name, ...words) => box.output([...MESHWARD, 'ctl', ...words, `--control=${name}.sock`]);

    const watch = box.meshward('ctl', 'watch', '--control=a.sock', '--json');
    await until(() => watch.stdout.includes('"hello"'));
    const pings = await ctl('a', 'ping', '10.77.0.3', '--count=2', '--timeout=30s');
    expect(pings).toMatch(/^(10\.77\.0\.3: \d+\.\d ms, hop count 2\n){2}$/);

    const [status, neighbors, routes, unanswered] = await Promise.all([
      ctl('a', 'status', '--json'),
      ctl('b', 'neighbors'),
      ctl('a', 'routes', '--json'),
      box.meshward('ctl', 'ping', '10.77.0.9', '--count=1', '--timeout=100ms', '--control=c.sock').ended,
    ]);
    expect(JSON.parse(status)).toMatchObject({
      address: '10.77.0.1',
      pid: first.pid,
      defense: 'none',
      attack: null,
      counters: { delivered: 2, malformed: 0, strangers: 0 },
    });
    expect(neighbors).toMatch(/^10\.77\.0\.1 +\d+ ms ago +up$/m);
    expect(neighbors).toMatch(/^10\.77\.0\.3 +\d+ ms ago +up$/m);
    expect(JSON.parse(routes)).toContainEqual(
      expect.objectContaining({ destination: '10.77.0.3', nextHop: '10.77.0.2', hops: 2 }),
    );
    expect(unanswered).toMatchObject({ status: 1, stdout: '10.77.0.9: no answer\n' });

    await first.stop();
    expect((await watch.ended).status).toBe(0);
    expect(jsonLines(watch.stdout)).toContainEqual(
      expect.objectContaining({ type: 'found', destination: '10.77.0.3' }),
    );
  });
});

describe.concurrent('a daemon', () => {
  test('exits with 0 on SIGTERM, and removes its socket, which only its owner could use', async ({ box }) => {
    const daemon = await box.daemon(...(await loneDaemon(box)).flags);
    expect(statSync(box.path('a.sock')).mode & 0o777).toBe(0o600);

    expect(await daemon.stop()).toMatchObject({ status: 0, stdout: '' });
    expect(existsSync(box.path('a.sock'))).toBe(false);
    expect(jsonLines(daemon.stderr).at(-1)).toMatchObject({ node: '10.77.0.1', msg: 'stopped' });
  });

  test('exits as cleanly when SIGTERM comes while it starts', async ({ box }) => {
    // A slow name server: it answers once the signal has come.
    const slowLookup = box.write(
      'slow-lookup.cjs',
      `require('node:dns/promises').lookup = () => new Promise((resolve) => {
        process.once('SIGTERM', () => resolve([{ address: '127.0.0.1', family: 4 }])).kill(process.pid);
      });`,
    );
    const { flags } = await loneDaemon(box);
    const daemon = box.start([...MESHWARDD, ...flags, '--peer=10.77.0.3=slow.test:9'], {
      NODE_OPTIONS: `-r ${slowLookup}`,
    });

    expect((await daemon.ended).status, daemon.stderr).toBe(0);
    expect(existsSync(box.path('a.sock'))).toBe(false);
  });

  test('does not take the port or the socket of another, and says who has the port', async ({ box }) => {
    const { flags, link } = await loneDaemon(box);
    const first = await box.daemon(...flags);

    const [samePort, sameSocket] = await Promise.all([
      box.meshwardd('--address=10.77.0.5', '--defense=none', ...link).ended,
      box.meshwardd('--address=10.77.0.5', '--defense=none', '--listen=127.0.0.1:0', '--control=a.sock').ended,
    ]);
    const owner = process.platform === 'linux' ? `process ${first.pid} (` : 'another process';
    expect(samePort).toMatchObject({ status: 1, stderr: expect.stringContaining(`the port is in use by ${owner}`) });
    expect(sameSocket).toMatchObject({ status: 1, stderr: expect.stringContaining('another process is listening') });
    expect(await box.ask('a.sock', 'status')).toMatchObject({ pid: first.pid });
  });

  test('counts malformed datagrams and those of strangers, and changes no route for them', async ({ box }) => {
    const { flags, port, tell } = await loneDaemon(box);
    const daemon = await box.daemon(...flags);
    const counters = async () => (await box.ask('a.sock', 'status')).counters;
    const offer = reply('10.77.0.9', 7);
    const spoilt = [
      Buffer.alloc(0),
      Buffer.from('GET / HTTP/1.1\r\n'),
      Buffer.alloc(8000, 0xff),
      offer.subarray(0, -1),
      Buffer.concat([offer, Buffer.of(80, 9, 1)]),
      Buffer.of(3, 0, 0, 2, 10, 77, 0, 9, 0, 0, 0, 8),
    ];

    for (const bytes of spoilt) await tell(bytes);
    await (await box.endpoint()).send(offer, port);
    await until(async () => (await counters()).strangers > 0);
    expect(await counters()).toMatchObject({ malformed: spoilt.length, strangers: 1 });
    expect(await box.ask('a.sock', 'routes')).toEqual([]);
    await daemon.says(/drops a malformed datagram from 10\.77\.0\.2/);

    await tell(offer);
    await until(async () => (await counters()).received > spoilt.length);
    for (const bytes of spoilt) await tell(bytes);
    await until(async () => (await counters()).malformed === 2 * spoilt.length);
    expect(await box.ask('a.sock', 'routes')).toContainEqual(
      expect.objectContaining({ destination: '10.77.0.9', nextHop: '10.77.0.2', sequence: 7, valid: true }),
    );
  });

  test('knows an IPv6 peer however its address is spelt', async ({ box, skip }) => {
    const neighbor = await box.endpoint('::1').catch(() => skip('this machine has no IPv6 loopback'));
    const port = await freePort();
    const peer = `10.77.0.2=[0:0:0:0:0:0:0:1]:${neighbor.port}`;
    await box.daemon(
      '--address=10.77.0.1',
      '--defense=none',
      `--listen=[::1]:${port}`,
      `--peer=${peer}`,
      '--control=a.sock',
    );
    const counters = async () => (await box.ask('a.sock', 'status')).counters;

    await neighbor.send(reply('10.77.0.9', 7), port);
    await until(async () => (await counters()).received + (await counters()).strangers > 0);
    expect(await counters()).toMatchObject({ received: 1, strangers: 0 });
  });

  test('attacks only when told to, and says so at any log level', async ({ box }) => {
    const daemon = box.meshwardd(...(await loneDaemon(box)).flags, '--attack=blackhole', '--log-level=error');
    await daemon.says(/THIS NODE ATTACKS ITS NETWORK: blackhole/);
    expect(await until(() => box.ask('a.sock', 'status'))).toMatchObject({ attack: 'blackhole' });
  });

  test('logs lines for a person with --log-format text', async ({ box }) => {
    const { flags, tell } = await loneDaemon(box);
    const daemon = await box.daemon(...flags, '--log-format=text', '--log-level=debug');
    await tell(reply('10.77.0.9', 7));
    await daemon.says(/DEBUG: routes to 10\.77\.0\.9 by 10\.77\.0\.2, hop count 2, number 7\n/);

    const lines = (await daemon.stop()).stderr.trimEnd().split('\n');
    for (const line of lines) expect(line).toMatch(/^\[\d\d:\d\d:\d\d\.\d{3}\] (DEBUG|INFO|WARN): [^{]+$/);
    expect(lines.at(-1)).toMatch(/INFO: stopped$/);
  });
});

describe.concurrent('the control socket', () => {
  test('answers junk with an error, and goes on serving', async ({ box }) => {
    const daemon = await box.daemon(...(await loneDaemon(box)).flags);
    const nested = (depth) => `{"command":"status","id":${'['.repeat(depth)}${']'.repeat(depth)}}`;
    const junk = [
      'status',
      '\0\xff\xfe',
      '[1]',
      'null',
      '{"command":"constructor"}',
      '{"command":{"toString":1}}',
      '{"command":"ping"}',
      '{"command":"ping","request":{"destination":"255.255.255.255","timeoutMs":1}}',
      ...[2000, 2500, 3000, 4000, 100_000].map(nested),
      '{"cmd":"status"}',
    ];
    for (const line of junk) {
      const answers = await box.converse('a.sock', `${line}\n`);
      expect(answers, line.slice(0, 80)).toMatchObject([{ error: expect.any(String) }]);
    }
    expect(await box.converse('a.sock', Buffer.alloc(17 * 2 ** 20, 'x'))).toEqual([]);

    const withoutNewline = await box.converse('a.sock', '{"id":"last","command":"status"}');
    expect(withoutNewline).toMatchObject([{ id: 'last', result: { pid: daemon.pid } }]);
  });

  test('never takes the place of a file, and says when its path cannot be used', async ({ box }) => {
    box.write('notes', 'precious');
    const start = (path) =>
      box.meshwardd('--address=10.77.0.1', '--defense=none', '--listen=127.0.0.1:0', `--control=${path}`).ended;
    const [onFile, underFile] = await Promise.all([start('notes'), start('notes/a.sock')]);

    expect(onFile).toMatchObject({ status: 2, stderr: expect.stringMatching(/notes exists, and is not a socket\n$/) });
    expect(readFileSync(box.path('notes'), 'utf8')).toBe('precious');
    expect(underFile).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/cannot listen on notes\/a\.sock: a part of its path is not a folder\n$/),
    });
  });

  test('that is missing makes `meshward ctl` fail, naming it', async ({ box }) => {
    expect(await box.meshward('ctl', 'status', '--control=gone.sock').ended).toMatchObject({
      status: 1,
      stdout: '',
      stderr: 'meshward: cannot connect to gone.sock: no such file or folder\n',
    });
  });
});
