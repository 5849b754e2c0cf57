/** The committed compose.yaml, on a real Docker engine. */
import { afterAll, afterEach, beforeEach, expect, test, vi } from 'vitest';
import { inEngine, privateDocker } from '../support/docker.js';
import { AMBUSH, EARNED } from '../support/plugins.js';
import { need, needTool } from '../support/requirements.js';
import { jsonLines, MESHWARD, Sandbox } from '../support/sandbox.js';
import { expectRecovery, TURNCOAT } from '../support/turncoat.js';

const box = new Sandbox();
const ATTACKER = '10.77.0.9';
let engine;

async function output(command, env = {}) {
  const { status, stdout, stderr } = await box.start(command, { ...engine, ...env }).ended;
  if (status !== 0) throw new Error(`${command.join(' ')} ended with status ${status}:\n${stderr}`);
  return stdout;
}

const compose = (line, env) => output(['docker', 'compose', ...line.split(' ')], env);
const log = () => compose('logs --no-color --no-log-prefix conductor');

/** The conductor's figures, once `count` whole lines of them have followed these words and the `settling` lines after them. */
function figuresAfter(words, { settling = 2, count = 2 } = {}) {
  return vi.waitFor(
    async () => {
      const [, ...rest] = (await log()).split(words);
      const lines = [...(rest.at(-1) ?? '').matchAll(/delivered \((\d+) of (\d+)\)(?:, ([\d.]+) hops)?/g)].slice(
        settling,
        settling + count,
      );
      expect(lines).toHaveLength(count);
      const sum = (column) => lines.reduce((total, line) => total + Number(line[column]), 0);
      const figures = { ratio: sum(1) / sum(2), hops: sum(3) / count };
      console.info(`after "${words}": ${sum(1)} of ${sum(2)} delivered`);
      return figures;
    },
    { timeout: 90_000, interval: 1000 },
  );
}

async function expectDelivery(words, least, options) {
  const { ratio, hops } = await figuresAfter(words, options);
  expect(ratio).toBeGreaterThanOrEqual(least);
  expect(hops).toBeGreaterThanOrEqual(3);
}

const tshark = (filter, field, ...flags) =>
  box.output(['tshark', ...flags, '-r', 'captures/meshward.pcap', '-Y', filter, '-T', 'fields', '-e', field]);

/** Plays the scenario to its end, from a Compose file made for it. */
async function resultOf(path, scenario, ...flags) {
  box.write(path, JSON.stringify(scenario));
  box.write('my.yaml', await output([...MESHWARD, 'compose', path, ...flags]));
  try {
    const printed = await compose('--file my.yaml up --no-log-prefix --no-color');
    expect(printed).not.toContain('ERROR');
    return JSON.parse(/\{"version".*\}/.exec(printed)[0]);
  } finally {
    await compose('--file my.yaml down');
  }
}

beforeEach(async ({ skip }) => {
  need(skip, process.getuid() === 0, 'root');
  needTool(skip, 'dockerd', 'docker.io');
  needTool(skip, 'debootstrap');
  needTool(skip, 'tshark');
  engine ??= await privateDocker(box);
});
afterEach(() => engine && compose('--profile * down --remove-orphans'));
afterAll(() => box.close());

test('a black hole, from the profile or `meshward inject`, takes over the flows until it stops, and is in the capture', async () => {
  await compose('--profile capture up --detach --wait');
  await expectDelivery('with the defense none', 0.95, { settling: 1 });
  expect(await compose('exec -T a ping -c2 -i0.2 -s1372 -Mdo 10.77.0.4')).toContain(' 0% packet loss');
  await compose('--profile attack up --detach');
  expect((await figuresAfter('joins beside a and e')).ratio).toBeLessThanOrEqual(0.1);

  const live = box.start(['docker', 'compose', 'exec', '-T', 'capture', 'capture'], engine);
  await vi.waitFor(() => expect(live.bytes.includes('meshward test packet')).toBe(true), { timeout: 30_000 });
  box.write('meshward.lua', await compose('exec -T conductor meshward wireshark'));
  await compose('stop attacker');
  await expectDelivery('attacker has left', 0.95, { settling: 3, count: 1 });

  const refusal = await box.start([...MESHWARD, 'inject', 'blackhole', '--near=a,x'], engine).ended;
  expect(refusal).toMatchObject({ status: 2, stderr: expect.stringContaining('unknown node "x"') });
  const advice = await output([...MESHWARD, 'inject', 'blackhole:sequence=near', '--near=a,e']);
  // It must first ask for a number to outbid.
  expect((await figuresAfter('as blackhole:sequence=near', { settling: 3, count: 1 })).ratio).toBeLessThanOrEqual(0.1);
  await output(/docker stop \w+/.exec(advice)[0].split(' '));

  await compose('--profile capture stop');
  expect(
    await tshark(`aodv.type == 2 && aodv.dest_seqno >= 1000000 && ip.src == ${ATTACKER}`, 'aodv.hopcount'),
  ).toMatch(/^1$/m);
  const forgers = await tshark('meshward.suspicious', 'ip.src', '-X', 'lua_script:meshward.lua');
  expect(forgers.split('\n')[0]).toBe(ATTACKER);
  const containers = jsonLines(await compose('--profile * ps --all --format json'));
  expect(containers.map(({ ExitCode }) => ExitCode)).toEqual(Array(13).fill(0));
  expect((await log()).match(/no netem/g)?.length ?? 0).toBeLessThanOrEqual(1);
});

/** Asks the view from the engine's own network, which stands for the user's machine. */
async function view(command, host = '127.0.0.1') {
  const script = `fetch('http://${host}:8654/command', { method: 'POST', headers: { 'content-type': 'application/json' }, body: process.argv[1] })
    .then((answer) => answer.text(), (error) => JSON.stringify({ error: error.cause.code })).then(console.log)`;
  return JSON.parse(await output([...inEngine(engine), process.execPath, '-e', script, JSON.stringify(command)]));
}

test('the view adds and removes attackers, takes a node over, moves it and shows its tables', async () => {
  await compose('up --detach --wait');
  await expectDelivery('with the defense none', 0.95, { settling: 1, count: 1 });
  expect(await view({ type: 'tables', node: 0 }, '127.0.0.2')).toEqual({ error: 'ECONNREFUSED' });
  const inject = () => view({ type: 'inject', attack: 'blackhole' });
  const nextHop = async () => (await view({ type: 'tables', node: 0 })).result[0].rows.find(([to]) => to === 'd')?.[1];
  const patiently = (check) => vi.waitFor(check, { timeout: 60_000, interval: 500 });
  expect((await inject()).result).toMatchObject({ name: 'attacker', near: ['a', 'e'] });
  await patiently(async () => expect(await nextHop()).toBe('attacker'));
  await patiently(async () => expect((await inject()).result?.name).toBe('attacker-2'));
  expect((await inject()).error).toContain('no spare container is free');
  await view({ type: 'stop', node: 8 });
  await patiently(async () => expect((await inject()).result?.name).toBe('attacker-3'));
  for (const node of [9, 10]) await view({ type: 'stop', node });

  await view({ type: 'move', node: 1, to: [9000, 9000] });
  await patiently(async () => expect(await nextHop()).toBe('e'));
  await view({ type: 'recast', node: 5, attack: 'dropper' });
  await patiently(async () => expect(await log()).toContain('f swallowed'));
  expect(await log()).not.toContain('ERROR');
});

async function expectDefended(DEFENSE) {
  await compose('--profile capture up --detach --wait', { DEFENSE });
  await expectDelivery(`with the defense ${DEFENSE}`, 0.95, { settling: 1, count: 1 });
  await compose('--profile attack up --detach', { DEFENSE });
  await expectDelivery('joins beside a and e', 0.9, { settling: 0, count: 3 });
  await compose('stop capture attacker');
  expect(await tshark(`aodv.dest_seqno >= 1000000 && ip.src == ${ATTACKER}`, 'ip.dst')).toContain('10.77.0.1');
}

test('under spaodv the same black hole gets nothing', () => expectDefended('spaodv'));

test('nor under srd, where a node has its own key alone, and which outlasts a command that does not name it', async () => {
  await expectDefended('srd');
  const search = 'grep -rl \'"secret"\' /run /var/lib/meshward /tmp -D skip; grep CapEff /proc/1/status';
  const secrets = (service) => output(['docker', 'compose', 'exec', '-T', service, 'sh', '-c', search]);
  expect(await secrets('a')).toBe('/var/lib/meshward/node.id\nCapEff:\t0000000000001000\n');
  expect(await secrets('conductor')).toBe('CapEff:\t0000000000000000\n');
  await compose('up --detach');
  expect(await log(), 'the conductor is a new one').not.toContain('joins');
  await expectDelivery('with the defense srd', 0.95, { settling: 1, count: 1 });
});

test('a timed run of a user’s scenario follows its range, loss and events, and ends with the result', async () => {
  const scenario = {
    duration: 16,
    nodes: ['$HOME "a"', 'conductor', 'c', 'far', 'lossy'],
    links: [
      ['$HOME "a"', 'conductor'],
      ['conductor', 'c'],
      ['c', 'lossy'],
    ],
    aodv: { allowedHelloLoss: 20 },
    flows: [
      { from: '$HOME "a"', to: 'c', rate: 10, start: 1, stop: 11 },
      { from: 'c', to: 'far', start: 1, stop: 11 },
      { from: 'c', to: 'lossy', rate: 100, start: 1, stop: 11 },
    ],
    events: [
      { at: 2, change: { from: 'c', to: 'lossy', loss: 0.3, oneWay: true } },
      { at: 6, cut: ['conductor', 'c'] },
    ],
  };
  const result = await resultOf('my $files/s.json', scenario);
  const [cut, far, lossy] = result.flows;
  expect(result).toMatchObject({ version: 1, backend: 'compose', sent: 1140, inFlight: far.sent });
  expect(cut.from).toBe('$HOME "a"');
  expect(Math.abs(cut.delivered - 50)).toBeLessThanOrEqual(5);
  expect(far.delivered).toBe(0);
  // 900 packets meet the loss: 270 ± 14 of them.
  expect(Math.abs(lossy.sent - lossy.delivered - 270)).toBeLessThan(65);
});

test('a node that moves is heard while it is in range', async () => {
  // BonnMotion's format. Node 1 passes node 0 at 200 m/s, and is within 250 m of it from 2 s to 4.5 s.
  box.write('moving/pass.movements', '0 650 0\n0 0 0 7 1400 0\n');
  const { sent, delivered } = await resultOf('moving/s.json', {
    duration: 7,
    radio: { range: 250 },
    movement: 'pass.movements',
    aodv: { allowedHelloLoss: 20 },
    flows: [{ from: '0', to: '1', rate: 10, start: 2.5, stop: 6.5 }],
  });
  expect(sent).toBe(40);
  expect(Math.abs(delivered - 20)).toBeLessThanOrEqual(5);
});

test('outsiders carry a flow through their tunnel, and cannot start one', async () => {
  const result = await resultOf('tunnel.json', {
    duration: 4,
    defense: 'srd',
    nodes: ['s', 'd', ...['m1', 'm2'].map((name) => ({ name, attack: 'wormhole:outsider=true:drop=0' }))],
    links: [
      ['s', 'm1'],
      ['m2', 'd'],
    ],
    flows: [
      { from: 's', to: 'd', rate: 10 },
      { from: 'm1', to: 's' },
    ],
  });
  expect(result.flows.map(({ delivered }) => delivered > 0)).toEqual([true, false]);
  expect(result.attackers[1].attracted).toBeGreaterThan(0);
});

test('under receipts, a flow leaves a relay that turns into a dropper within 2 s, and loses nothing', async () =>
  expectRecovery(await resultOf('turncoat.json', TURNCOAT)));

test('a user’s defense, from an odd path and in two files, stops a black hole in containers', async () => {
  box.write('a $HOME/defense.js', EARNED);
  const plugin = box.write('a $HOME/mine.js', "export { default } from './defense.js';");
  const result = await resultOf('ambush.json', { ...AMBUSH, duration: '5s', defense: 'earned' }, '--plugin', plugin);
  expect(result).toMatchObject({ defense: 'earned', sent: 10, delivered: 10, attackers: [{ attracted: 0 }] });
});
