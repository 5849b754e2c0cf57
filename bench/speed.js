// Meshward under receipts, beside yggdrasil and a bare UDP relay, in one chain of four network namespaces.
// It needs root, and Debian's iperf3, iputils-ping and yggdrasil.
//   npm run build && node bench/speed.js [tcp] [relay] [idle]

import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { cpuSeconds, Overlay, residentMegabytes } from '../test/support/overlay.js';
import { Sandbox, until } from '../test/support/programs.js';
import { median } from './measure.js';

const [ROUNDS, SECONDS] = [Number(process.env.ROUNDS ?? 3), Number(process.env.DURATION ?? 8)];
const NAMES = ['a', 'b', 'c', 'd'];
const TRANSFERS = ['first', 'second'];
const MTUS = [
  { label: 'equal', meshward: 1400, yggdrasil: 1400 },
  { label: 'best', meshward: 64_000, yggdrasil: 65_535 },
];

const box = new Sandbox();
const stop = (programs) => Promise.all(programs.map((program) => program.stop()));

async function meshward(net, mtu) {
  const programs = await Promise.all(NAMES.map((name) => net.daemon(name, [`--mtu=${mtu}`])));
  return { programs, address: net.addressOf('d') };
}

async function yggdrasil(net, mtu) {
  const programs = [];
  for (const [at, name] of NAMES.entries()) {
    const config = {
      ...JSON.parse(await box.output(['yggdrasil', '-genconf', '-json'])),
      ...{ AdminListen: 'none', MulticastInterfaces: [], IfName: 'ygg0', IfMTU: mtu, Listen: ['tcp://0.0.0.0:9001'] },
      Peers: at === 0 ? [] : [`tcp://${net.linkAddressOf(name, NAMES[at - 1])}:9001`],
    };
    const program = box.start(net.on(name, 'yggdrasil', '-useconffile', box.write(name, JSON.stringify(config))));
    await until(() => /Interface MTU/.test(program.stdout));
    programs.push(program);
  }
  return { programs, address: (await box.output(['yggdrasil', '-useconffile', 'd', '-address'])).trim() };
}

const reach = (net, address) => until(() => box.output(net.on('a', 'ping', '-c1', '-W1', address)));

async function ping(net, address) {
  const times = await box.output(net.on('a', 'ping', '-c200', '-i0.005', address));
  return median([...times.matchAll(/time=([\d.]+)/g)].map(([, ms]) => Number(ms)));
}

/** In Mb/s, as the receiver counts them. */
async function iperf(net, address, ...flags) {
  const server = box.start(net.on('d', 'iperf3', '--server', '--one-off', '--forceflush'));
  await until(() => /listening/.test(server.stdout));
  const report = await box.output(net.on('a', 'iperf3', '--client', address, '--time', SECONDS, '--json', ...flags));
  await server.ended;
  return JSON.parse(report).end.sum_received.bits_per_second / 1e6;
}

async function tcp(net) {
  for (const mtus of MTUS) {
    const runs = { meshward: [], yggdrasil: [] };
    for (let round = 0; round < ROUNDS; round++)
      for (const start of [meshward, yggdrasil]) {
        const { programs, address } = await start(net, mtus[start.name]);
        await reach(net, address);
        // A new daemon's first transfer also pays for compiling its code.
        const [first, second] = [await iperf(net, address), await iperf(net, address)];
        runs[start.name].push({ first, second, pingMs: await ping(net, address) });
        await stop(programs);
      }
    const all = (name, figure) => runs[name].map((run) => run[figure]);
    for (const name of Object.keys(runs)) {
      const [first, second] = TRANSFERS.map((transfer) => all(name, transfer).map(Math.round).join(', '));
      console.log(
        `${name}, MTU ${mtus[name]}: ${first} and then ${second} Mb/s, ping ${median(all(name, 'pingMs'))} ms`,
      );
    }
    for (const transfer of TRANSFERS) {
      const ratio = median(all('meshward', transfer)) / median(all('yggdrasil', transfer));
      console.log(`At ${mtus.label} MTU, in the ${transfer} transfer: ${ratio.toFixed(2)} times yggdrasil`);
    }
  }
}

/** The bare relay stands in for b, so it passes the very datagrams that the daemon c does. */
async function relay(net) {
  const script = fileURLToPath(new URL('bare-relay.js', import.meta.url));
  const flags = ['--mtu=1280'];
  const programs = await Promise.all([
    box
      .start(net.on('b', process.execPath, script, net.linkAddressOf('b', 'a'), net.linkAddressOf('b', 'c')))
      .says(/is up/),
    net.daemon('c', flags, Object.entries({ a: net.linkAddressOf('c', 'b'), d: net.linkAddressOf('c', 'd') })),
    net.daemon('a', flags, [['c', net.linkAddressOf('a', 'b')]]),
    net.daemon('d', flags),
  ]);
  const sample = async () => [
    ...programs.slice(0, 2).map(cpuSeconds),
    (await box.ask('c.sock', 'status')).counters.received,
  ];
  await reach(net, net.addressOf('d'));
  await iperf(net, net.addressOf('d'));
  for (const [load, ...more] of [
    ['TCP at full speed'],
    ['UDP at 10 Mb/s', '--udp', '--bitrate=10M', '--length=1200'],
  ]) {
    const before = await sample();
    await iperf(net, net.addressOf('d'), ...more);
    const [bare, ours, packets] = (await sample()).map((value, at) => value - before[at]);
    const [bareUs, oursUs] = [bare, ours].map((seconds) => ((1e6 * seconds) / packets).toFixed(1));
    console.log(`${load}: ${oursUs} µs a packet, ${(ours / bare).toFixed(2)} times the bare relay's ${bareUs}`);
  }
  await stop(programs);
}

async function idle(net) {
  const seconds = 60;
  const { programs, address } = await meshward(net, 1400);
  await reach(net, address);
  const before = programs.map(cpuSeconds);
  await sleep(1000 * seconds);
  const share = Math.max(...programs.map((program, at) => (100 * (cpuSeconds(program) - before[at])) / seconds));
  const megabytes = Math.max(...programs.map(residentMegabytes));
  console.log(`Idle, the worst of four daemons: ${megabytes.toFixed(0)} MB, ${share.toFixed(2)} % of a core`);
  await stop(programs);
}

process.once('SIGINT', () => box.close().then(() => process.exit(130)));
try {
  const net = await Overlay.of(box, NAMES.join('-'));
  await net.certify();
  const wanted = process.argv.slice(2);
  for (const part of [tcp, relay, idle]) if (wanted.length === 0 || wanted.includes(part.name)) await part(net);
} finally {
  await box.close();
}
