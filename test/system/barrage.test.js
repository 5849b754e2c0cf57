/** docs/fuzzing.md has the method. BARRAGE_DEFENSE names another defense, whose flow is then only reported. */
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'vitest';
import { bridgedHosts } from '../support/namespaces.js';
import { cpuSeconds, residentMegabytes } from '../support/overlay.js';
import { jsonLines, MESHWARD, MESHWARDD, ROOT, test, until } from '../support/sandbox.js';

const DEFENSE = process.env.BARRAGE_DEFENSE ?? 'receipts';
const DATAGRAMS = 1_000_000;
const PING = { everyMs: 50, timeoutMs: 5000 };

/** a – b – c in 10.77.0.0/16. Returns also the words that run a command beside the bridge. */
async function chain(box, skip) {
  const hosts = await bridgedHosts(box, skip, ['a', 'b', 'c'], ['a', 'c']);
  const ip = (there, line) => box.output([...there, 'ip', ...line.split(' ')]);
  await box.output([...MESHWARD, 'ca', 'init', 'ca']);
  for (const [index, [name, there]] of Object.entries(hosts).entries()) {
    await ip(there, 'address flush dev mesh0');
    await ip(there, `address add 10.77.0.${index + 1}/16 dev mesh0`);
    // All namespaces share one ARP table of 1,024 entries, which answers to the strangers must not fill.
    await ip(there, 'neighbor add 10.77.0.254 lladdr 02:00:00:00:00:fe dev mesh0');
    await ip(there, 'route add 10.77.128.0/18 via 10.77.0.254');
    await box.output([...MESHWARD, 'ca', 'issue', 'ca', `--address=10.77.0.${index + 1}`, `--out=${name}.id`]);
  }
  return { hosts, hub: hosts.b.with(-1, hosts.b.at(-1).replace(/b$/, 'hub')) };
}

test('a relay outlives a million hostile datagrams in bounded memory, and a flow goes on', async ({ box, skip }) => {
  const { hosts, hub } = await chain(box, skip);
  const daemons = await Promise.all(
    Object.entries(hosts).map(([name, there], index) => {
      const own = [`--address=10.77.0.${index + 1}/16`, `--identity=${name}.id`, `--control=${name}.sock`];
      const flags = [...own, `--state=${name}`, '--interface=mesh0', `--defense=${DEFENSE}`];
      return box.start([...there, ...MESHWARDD, ...flags]).says(/is up/);
    }),
  );
  const relay = daemons[1];
  const ping = () => box.ask('a.sock', 'ping', { destination: '10.77.0.3', timeoutMs: PING.timeoutMs });
  const received = async () => (await box.ask('b.sock', 'status')).counters.received;
  // A few more than the million, as the kernel may drop some.
  const tool = [process.execPath, join(ROOT, 'test/system/tools/barrage.js'), 'port1', relay.pid, 1.02 * DATAGRAMS];
  const barrage = await box.start([...hub, ...tool]).says(/recording/);
  await until(ping);
  await until(async () => (await box.ask('b.sock', 'neighbors')).length === 2);

  const before = { received: await received(), cpu: cpuSeconds(relay), at: Date.now() };
  const [pings, memory] = [[], []];
  barrage.child.kill('SIGUSR2');
  while (barrage.running && daemons.every(({ running }) => running)) {
    memory.push(residentMegabytes(relay));
    pings.push(ping().catch(() => null));
    await sleep(PING.everyMs);
  }
  expect(daemons.filter(({ running }) => !running).map(({ stderr }) => stderr.slice(-2000))).toEqual([]);
  expect(await barrage.ended).toMatchObject({ status: 0 });

  const [seconds, cpu] = [(Date.now() - before.at) / 1000, cpuSeconds(relay) - before.cpu];
  const answers = (await Promise.all(pings)).filter(Boolean).sort((x, y) => x.rttMs - y.rttMs);
  const quarter = (n) => memory.slice((n * memory.length) / 4, ((n + 1) * memory.length) / 4);
  const peaks = [0, 1, 2, 3].map((n) => Math.round(Math.max(...quarter(n))));
  const datagrams = (await received()) - before.received;
  expect(await relay.stop()).toMatchObject({ status: 0 });
  const log = jsonLines(relay.stderr);
  const [report] = jsonLines(barrage.stdout);
  const rttMs = [0.5, 0.99].map((share) => answers[Math.floor(share * answers.length)]?.rttMs);
  const figures = { datagrams, seconds, cpu, idle: memory[0], peaks, pings: pings.length, rttMs };
  console.log(JSON.stringify({ ...report, ...figures, answered: answers.length, logLines: log.length }));

  expect(report.senders).toBeGreaterThan(16_000);
  // Less the honest frames: a ping, its answer and their receipts.
  expect(datagrams - 8 * pings.length).toBeGreaterThan(DATAGRAMS);
  expect(Math.max(...peaks)).toBeLessThan(200);
  expect(peaks[3] - Math.max(peaks[0], peaks[1])).toBeLessThan(25);
  expect(log.length).toBeLessThan(1000 + 2 * seconds);
  expect(log).toContainEqual(expect.objectContaining({ type: 'leftOut', kind: 'malformed' }));
  if (DEFENSE === 'receipts') expect(answers.length / pings.length).toBeGreaterThan(0.99);
});
