import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, readlinkSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { describe, expect } from 'vitest';
import { issueIdentities } from '../support/identities.js';
import { patientConfig } from '../support/lab.js';
import { loneDaemon, reply } from '../support/lone-daemon.js';
import { freePort, MESHWARD, MESHWARDD, ROOT, test, until } from '../support/sandbox.js';

const urlOf = (daemon) => daemon.stderr.match(/http:\S+\/metrics/)[0];

async function scrape(daemon) {
  const lines = (await (await fetch(urlOf(daemon))).text()).split('\n').filter((line) => /^\w/.test(line));
  return Object.fromEntries(
    lines.map((line) => line.match(/^(.*) (\S+)$/)).map(([, name, value]) => [name, Number(value)]),
  );
}

/** The process's internet sockets, and the Unix sockets on which it listens. */
function socketsOf(pid) {
  const own = readdirSync(`/proc/${pid}/fd`).map((fd) => readlinkSync(`/proc/${pid}/fd/${fd}`));
  const rows = (table, inodeAt) =>
    (existsSync(`/proc/${pid}/net/${table}`) ? readFileSync(`/proc/${pid}/net/${table}`, 'utf8') : '')
      .split('\n')
      .map((line) => line.trim().split(/\s+/))
      .filter((cells) => own.includes(`socket:[${cells[inodeAt]}]`));
  const LISTENING = '00010000';
  return [
    ...['udp', 'udp6', 'tcp', 'tcp6', 'raw', 'raw6'].flatMap((table) =>
      rows(table, 9).map((cells) => `${table} ${Number.parseInt(cells[1].split(':')[1], 16)}`),
    ),
    ...rows('unix', 6).flatMap((cells) => (cells[3] === LISTENING ? 'unix' : [])),
  ];
}

/** Relays one control socket to another, and passes no answer back until `meanwhile` is done. */
async function holdFirstAnswer(box, name, target, meanwhile) {
  const server = createServer(async (client) => {
    const daemon = client.pipe(connect(box.path(target)));
    await once(daemon, 'readable');
    await meanwhile();
    daemon.pipe(client);
  });
  await once(server.listen(box.path(name)), 'listening');
  box.cleanups.push(() => server.close());
}

describe.concurrent('an operator', () => {
  test('traces a path under receipts, sees it among the routes, and counts it in the metrics', async ({ box }) => {
    issueIdentities(box, 1, 2, 3);
    const patient = patientConfig(box);
    const ports = [0, await freePort(), await freePort(), await freePort()];
    const start = (n, ...peers) =>
      box.daemon(
        `--address=10.77.0.${n}/24`,
        `--listen=127.0.0.1:${ports[n]}`,
        ...peers.map((peer) => `--peer=10.77.0.${peer}=127.0.0.1:${ports[peer]}`),
        ...[
          `--identity=${n}.id`,
          `--control=${n}.sock`,
          '--defense=receipts',
          patient,
          ...(n === 1 ? ['--metrics=127.0.0.1:0'] : []),
        ],
      );
    const [first] = await Promise.all([start(1, 2), start(2, 1, 3), start(3, 2)]);
    const ctl = (...words) => box.output([...MESHWARD, 'ctl', ...words, '--control=1.sock']);

    expect(await ctl('trace', '10.77.0.3', '--timeout=30s')).toMatch(
      /\n +1 +10\.77\.0\.2 +[\d.]+ ms +passed packets to 10\.77\.0\.3\n +2 +10\.77\.0\.3 +[\d.]+ ms\n$/,
    );
    expect(await box.ask('1.sock', 'routes')).toContainEqual(
      expect.objectContaining({ hops: 2, path: ['10.77.0.1', '10.77.0.2', '10.77.0.3'] }),
    );
    const metrics = await scrape(first);
    expect(metrics).toMatchObject({
      'meshward_neighbors{state="up"}': 1,
      'meshward_routes{state="valid"}': 2,
      'meshward_distrusted_nodes{state="blocked"}': 0,
      'meshward_node_events_total{counter="delivered"}': 4,
      meshward_search_duration_seconds_count: metrics['meshward_searches_total{outcome="found"}'],
      meshward_certificate_valid: 1,
    });
    expect(metrics.meshward_search_duration_seconds_count).toBeGreaterThan(0);
    expect(metrics['meshward_sent_frames_total{kind="DATA"}']).toBeGreaterThanOrEqual(4);
    expect(metrics['meshward_sent_bytes_total{kind="DATA"}']).toBeGreaterThan(4 * 30);
    expect(metrics.meshward_certificate_expiry_timestamp_seconds).toBeGreaterThan(Date.now() / 1000);
    expect(metrics.process_resident_memory_bytes).toBeGreaterThan(0);
  });

  test('is told why a route was refused', async ({ box }) => {
    const { link, tell } = await loneDaemon(box);
    const daemon = await box.daemon(
      '--address=10.77.0.1/24',
      ...link,
      '--defense=srd-threshold',
      '--control=a.sock',
      '--metrics=127.0.0.1:0',
    );
    const forged = 3;
    // A trace tells only of what was refused while it ran, so it gets its answer only once the daemon has refused all.
    await holdFirstAnswer(box, 'held.sock', 'a.sock', async () => {
      for (let n = 1; n <= forged; n++) await tell(reply('10.77.0.9', 2 ** 32 - n));
      await until(async () => (await box.ask('a.sock', 'status')).counters.refused === forged);
    });
    const trace = box.meshward('ctl', 'trace', '10.77.0.9', '--timeout=2s', '--control=held.sock');
    expect(await trace.ended).toMatchObject({
      status: 1,
      stdout: 'This node found no route to 10.77.0.9.\n',
      stderr: expect.stringMatching(/\n {2}refuses a RREP for 10\.77\.0\.9 from 10\.77\.0\.2: its number \d+ is above/),
    });
    expect(await box.output([...MESHWARD, 'ctl', 'status', '--control=a.sock'])).toMatch(
      new RegExp(`^10.77.0.2 +${forged} .* RREP for 10.77.0.9 +its number`, 'm'),
    );
    expect((await scrape(daemon))['meshward_refusals_total{reason="its number N is above the threshold N"}']).toBe(
      forged,
    );
  });

  test('gets only the metrics from their port, and a client that lingers holds up no exit', async ({ box }) => {
    const daemon = await box.daemon(...(await loneDaemon(box)).flags, '--metrics=127.0.0.1:0');
    const url = new URL(urlOf(daemon));
    expect((await fetch(new URL('/', url))).status).toBe(404);
    expect((await fetch(url, { method: 'POST' })).status).toBe(405);
    expect((await fetch(url, { headers: { long: 'x'.repeat(9000) } })).status).toBe(431);
    await once(
      connect(url.port, url.hostname).on('error', () => {}),
      'connect',
    );
    expect((await daemon.stop()).status).toBe(0);
  });

  test('is told that the port of the metrics is in use', async ({ box }) => {
    const squatter = createServer();
    await once(squatter.listen(0, '127.0.0.1'), 'listening');
    box.cleanups.push(() => squatter.close());
    const endpoint = `127.0.0.1:${squatter.address().port}`;
    expect(await box.meshwardd(...(await loneDaemon(box)).flags, `--metrics=${endpoint}`).ended).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(`cannot serve metrics on ${endpoint}: .*in use`),
    });
  });
});

describe.concurrent('a daemon', () => {
  test.skipIf(process.platform !== 'linux')(
    'listens on its UDP port alone, and loads no prom-client, unless asked',
    async ({ box }) => {
      const spy = box.write(
        'spy.cjs',
        `process.on('exit', () => console.log(Object.keys(require.cache).some((path) => path.includes('prom-client'))));`,
      );
      async function start(...more) {
        const { link, port } = await loneDaemon(box);
        const flags = ['--address=10.77.0.1/24', ...link, '--defense=none', ...more];
        return [await box.start([...MESHWARDD, ...flags], { NODE_OPTIONS: `-r ${spy}` }).says(/is up/), port];
      }
      const [[plain, port], [asked, otherPort]] = await Promise.all([
        start(),
        start('--control=a.sock', '--metrics=127.0.0.1:0'),
      ]);
      expect(socketsOf(plain.pid)).toEqual([`udp ${port}`]);
      expect(socketsOf(asked.pid)).toEqual([`udp ${otherPort}`, `tcp ${new URL(urlOf(asked)).port}`, 'unix']);
      expect([(await plain.stop()).stdout, (await asked.stop()).stdout]).toEqual(['false\n', 'true\n']);
    },
  );

  test('has a control socket that is private from the call that makes it, under any umask', async ({ box }) => {
    const script = box.write(
      'listen.mjs',
      `import { statSync } from 'node:fs';
      import { Server } from 'node:net';
      import { listen } from ${JSON.stringify(`${ROOT}dist/src/runtime/control/socket.js`)};
      process.umask(0);
      const real = Server.prototype.listen;
      Server.prototype.listen = function (...words) {
        real.apply(this, words);
        console.log((statSync('a.sock').mode & 0o777).toString(8));
      };
      (await listen('a.sock', () => {}))();
      console.log(process.umask(0));
      await listen('\\0/meshward-test', () => {}).catch((error) => console.log(error.message));`,
    );
    expect(await box.output([process.execPath, script])).toMatch(/^600\n0\n.*cannot hold a zero byte\n$/);
  });
});
