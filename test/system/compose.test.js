/** The committed compose.yaml, on a real Docker engine. */
import { readFileSync, statSync } from 'node:fs';
import { expect, test, vi } from 'vitest';
import { ATTACKER, composeFixture, patiently } from '../support/compose.js';
import { AMBUSH, EARNED } from '../support/plugins.js';
import { jsonLines, MESHWARD } from '../support/sandbox.js';
import { expectRecovery, TURNCOAT } from '../support/turncoat.js';

const { box, engine, output, compose, log, figuresAfter, expectDelivery, expectRunning, tshark, resultOf, view } =
  composeFixture();

test('a black hole, from the profile or `meshward inject`, takes over the flows until it stops, and is in the capture', async () => {
  await compose('--profile capture up --detach --wait');
  await expectRunning('none');
  expect(await compose('exec -T a ping -c2 -i0.2 -s1372 -Mdo d')).toContain(' 0% packet loss');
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

test('the view adds and removes attackers, takes a node over, moves it and shows its tables', async () => {
  await compose('up --detach --wait');
  await expectRunning('none');
  expect(await view({ type: 'tables', node: 0 }, '127.0.0.2')).toEqual({ error: 'ECONNREFUSED' });
  const inject = () => view({ type: 'inject', attack: 'blackhole' });
  const nextHop = async () => (await view({ type: 'tables', node: 0 })).result[0].rows.find(([to]) => to === 'd')?.[1];
  expect((await inject()).result).toMatchObject({ name: 'attacker', near: ['a', 'e'] });
  await patiently(async () => expect(await nextHop()).toBe('attacker'));
  await patiently(async () => expect((await inject()).result?.name).toBe('attacker-2'));
  expect((await inject()).error).toContain('no spare container is free');
  await view({ type: 'stop', node: 8 });
  await patiently(async () => expect((await inject()).result?.name).toBe('attacker-3'));
  for (const node of [9, 10]) await view({ type: 'stop', node });

  await view({ type: 'move', node: 1, to: [9000, 9000] });
  await patiently(async () => expect(await nextHop()).toBe('e'));
  await view({ type: 'setAttack', node: 5, attack: 'dropper' });
  await patiently(async () => expect(await log()).toContain('f swallowed'));
  expect(await log()).not.toContain('ERROR');
});

async function expectDefended(DEFENSE, finding) {
  await compose('--profile capture up --detach --wait', { DEFENSE });
  await expectRunning(DEFENSE);
  await compose('--profile attack up --detach', { DEFENSE });
  await expectDelivery('joins beside a and e', 0.9, { settling: 0, count: 3 });
  await patiently(async () => expect(await log()).toMatch(finding));
  await compose('stop capture attacker');
  expect(await tshark(`aodv.dest_seqno >= 1000000 && ip.src == ${ATTACKER}`, 'ip.dst')).toContain('10.77.0.1');
}

test('under spaodv the same black hole gets nothing, and the log says why', () =>
  expectDefended('spaodv', /[ae] refuses a RREP for . from attacker: nobody asked for it/));

test('nor under srd, where a node has its own key alone, and which outlasts a command that does not name it', async () => {
  await expectDefended('srd', /refuses a RREP for . from attacker/);
  const search = 'grep -rl \'"secret"\' /run /var/lib/meshward /tmp -D skip; grep CapEff /proc/1/status';
  const secrets = (service) => output(['docker', 'compose', 'exec', '-T', service, 'sh', '-c', search]);
  expect(await secrets('a')).toBe('/var/lib/meshward/node.id\nCapEff:\t0000000000001000\n');
  expect(await secrets('conductor')).toBe('CapEff:\t0000000000000000\n');
  await compose('up --detach');
  expect(await log(), 'the conductor is a new one').not.toContain('joins');
  await expectRunning('srd');
});

test('DEFENSE holds after all containers have stopped, as after Ctrl-C, and ends with `down`', async () => {
  const defenses = async () => [...(await log()).matchAll(/with the defense (\w+)/g)].map(([, name]) => name);
  const expectDefense = (name) => patiently(async () => expect(await defenses()).toEqual([name]));
  await compose('up --detach', { DEFENSE: 'spaodv' });
  await expectDefense('spaodv');
  await compose('stop');
  await compose('up --detach');
  await expectDefense('spaodv');
  await compose('down');
  await compose('up --detach');
  await expectDefense('none');
});

const WEB = '--file compose.yaml --file examples/web.compose.yaml';
const PAGE = 'Directory listing for /';
const REQUEST = 'Host: d\r\n';

/** Fetches a page from d by name, at a, with the capture running. */
async function browse(settings) {
  await compose(`${WEB} --profile capture up --detach --wait`, settings);
  await expectRunning(settings.DEFENSE ?? 'none');
  expect(await compose(`${WEB} run --rm -T client`, settings)).toContain(PAGE);
}

const requestsIn = (capture) =>
  box.output([
    ...['tshark', '-X', 'lua_script:meshward.lua', '-r', capture],
    ...['-Y', 'http.request', '-T', 'fields', '-e', 'http.request.full_uri'],
  ]);

test('a user’s web server on one node is reached by name from another, and tshark reads the request', async () => {
  box.write('meshward.lua', await output([...MESHWARD, 'wireshark']));
  await browse({});
  const refusal = await box.start(['docker', 'compose', 'exec', '-T', 'capture', 'capture', '--open'], engine).ended;
  expect(refusal).toMatchObject({ status: 1, stderr: expect.stringContaining('the key log is off') });
  await compose('stop capture');
  expect(readFileSync(box.path('captures/meshward.pcap')).includes(REQUEST)).toBe(true);
  expect(await requestsIn('captures/meshward.pcap')).toContain('http://d/');
});

test.for(['srd', 'receipts'])('under %s that request is read only with the key log', async (DEFENSE) => {
  box.write('meshward.lua', await output([...MESHWARD, 'wireshark']));
  await browse({ DEFENSE, KEYLOG: 'on' });
  const live = box.start(['docker', 'compose', 'exec', '-T', 'capture', 'capture', '--open'], engine);
  await patiently(() => expect(live.bytes.includes('meshward test packet')).toBe(true));
  await compose('stop capture');
  const sealed = readFileSync(box.path('captures/meshward.pcap'));
  expect([REQUEST, PAGE].filter((text) => sealed.includes(text))).toEqual([]);
  expect(await requestsIn('captures/meshward.pcap')).toBe('');
  expect(statSync(box.path('captures/meshward.keys')).mode & 0o777).toBe(0o600);
  await output([
    ...MESHWARD,
    'decode',
    'captures/meshward.pcap',
    '--keylog=captures/meshward.keys',
    '--out=open.pcapng',
  ]);
  expect(await requestsIn('open.pcapng')).toContain('http://d/');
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

test('under receipts, a flow leaves a relay that turns into a dropper, and loses nothing', async () =>
  expectRecovery(await resultOf('turncoat.json', TURNCOAT)));

test('a user’s defense, from an odd path and in two files, stops a black hole in containers', async () => {
  box.write('a $HOME/defense.js', EARNED);
  const plugin = box.write('a $HOME/mine.js', "export { default } from './defense.js';");
  const result = await resultOf('ambush.json', { ...AMBUSH, duration: '5s', defense: 'earned' }, '--plugin', plugin);
  expect(result).toMatchObject({ defense: 'earned', sent: 10, delivered: 10, attackers: [{ attracted: 0 }] });
});
