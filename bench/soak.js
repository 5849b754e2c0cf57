// Six daemons under receipts carry pings and one TCP connection, while one of them is restarted or a link is cut, again
// and again. It needs root and ping, and fails if a flow does not recover or memory grows.
//   npm run build && node bench/soak.js [MINUTES]
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { seededRandom } from '../dist/src/base/random.js';
import { Overlay, residentMegabytes } from '../test/support/overlay.js';
import { Sandbox, until } from '../test/support/programs.js';
import { median } from './measure.js';

const SECONDS = 60 * Number(process.argv[2] ?? 20);
const FILE = [process.execPath, fileURLToPath(new URL('../test/system/tools/file.js', import.meta.url))];
const MEGABYTES_PER_SECOND = 0.25;
/** The memory of the others is watched: two ends and a relay. */
const [RESTARTED, WATCHED] = ['bce', 'adf'].map((names) => [...names]);
const PINGS = ['ad', 'da', 'fa', 'ac', 'db'];
const OUTAGE_MS = 4000;
const MOST_GROWTH = 0.05;

const box = new Sandbox();
const random = seededRandom(1, 'soak');
const pick = (items) => items[Math.floor(random.fraction() * items.length)];
const answerTimes = ({ stdout }) => [...stdout.matchAll(/^\[([\d.]+)\] \d+ bytes/gm)].map(([, at]) => 1000 * at);

async function disturb(net, daemons) {
  const kind = pick(['SIGKILL', 'SIGTERM', 'cut', 'cut']);
  const name = pick(kind === 'cut' ? [...net.hosts.keys()] : RESTARTED);
  const link = `link set to-${pick([...net.hosts.get(name).neighbors.keys()])}`;
  await (kind === 'cut' ? net.ip(name, `${link} down`) : daemons[name].stop(kind));
  await sleep(OUTAGE_MS);
  if (kind === 'cut') await net.ip(name, `${link} up`);
  else daemons[name] = await net.daemon(name);
  return kind;
}

function reportMemory(samples) {
  const quarter = samples.length >> 2;
  return WATCHED.map((name, at) => {
    const medians = [0, 1, 2, 3].map((part) =>
      median(
        samples
          .slice(part * quarter)
          .slice(0, quarter)
          .map((all) => all[at]),
      ),
    );
    console.log(`${name}: ${medians.map((megabytes) => megabytes.toFixed(0)).join(', ')} MB in the four quarters`);
    return medians[3] <= medians[1] * (1 + MOST_GROWTH);
  }).every(Boolean);
}

process.once('SIGINT', () => box.close().then(() => process.exit(130)));
try {
  const net = await Overlay.of(box, 'a-b-c-d', 'a-e-f-d', 'b-f', 'c-e');
  await net.certify();
  const daemons = {};
  for (const name of net.hosts.keys()) daemons[name] = await net.daemon(name);
  // Bounded by a count, since with a deadline ping gives up at the first ICMP error.
  const pings = PINGS.map(([from, to]) =>
    box.start(net.on(from, 'ping', '-nD', '-i0.2', '-c', 5 * (SECONDS + 120), net.addressOf(to))),
  );
  const receiver = await box.start(net.on('d', ...FILE, 'receive')).says(/listens/);
  const pace = [SECONDS * MEGABYTES_PER_SECOND, MEGABYTES_PER_SECOND];
  const sender = box.start(net.on('a', ...FILE, 'send', net.addressOf('d'), ...pace));

  const [kinds, recoveries, samples] = [{}, [], []];
  for (const end = Date.now() + 1000 * SECONDS; Date.now() < end; await sleep(OUTAGE_MS)) {
    const kind = await disturb(net, daemons);
    const mendedAt = Date.now();
    kinds[kind] = (kinds[kind] ?? 0) + 1;
    const recoveryOf = (ping) => answerTimes(ping).find((at) => at > mendedAt) - mendedAt;
    await sleep(1000);
    await until(() => pings.every((ping) => recoveryOf(ping) > 0)).catch(() => {
      for (const [name, { stderr }] of Object.entries(daemons)) console.log(`${name} logged:\n${stderr.slice(-3000)}`);
      const silent = PINGS.filter((_, at) => !(recoveryOf(pings[at]) > 0));
      throw new Error(`${silent.join(' and ')} did not recover from disturbance ${recoveries.length + 1}, a ${kind}`);
    });
    recoveries.push(Math.max(...pings.map(recoveryOf)));
    samples.push(WATCHED.map((name) => residentMegabytes(daemons[name])));
  }

  const [sent, received] = await Promise.all([sender.ended, receiver.ended]);
  const isIntact = sent.status === 0 && sent.stdout === received.stdout;
  console.log('Disturbances:', kinds);
  const [usual, worst] = [median(recoveries), Math.max(...recoveries)].map((ms) => (ms / 1000).toFixed(1));
  console.log(`After each was mended, every flow had an answer within ${worst} s; the median is ${usual} s`);
  for (const [at, ping] of pings.entries()) {
    const gaps = answerTimes(ping).map((time, index, all) => time - (all[index - 1] ?? time));
    const summary = /\d+ packets transmitted.*loss/.exec((await ping.stop('SIGINT')).stdout);
    console.log(
      `${[...PINGS[at]].join(' to ')}: ${summary}; the longest silence ${(Math.max(...gaps) / 1000).toFixed(1)} s`,
    );
  }
  console.log(`TCP: ${pace[0]} MB, ${isIntact ? 'intact' : 'NOT INTACT'}`);
  if (!reportMemory(samples) || !isIntact) process.exitCode = 1;
} finally {
  await box.close();
}
