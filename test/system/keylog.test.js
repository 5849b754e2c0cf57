import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { appendFileSync, existsSync, linkSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import { expect } from 'vitest';
import { TEST_TEXT } from '../../src/runtime/node/test-traffic.ts';
import { captureOf, read } from '../support/captures.js';
import { issueIdentities } from '../support/identities.js';
import { loneDaemon } from '../support/lone-daemon.js';
import { jsonLines, MESHWARD, test, until } from '../support/sandbox.js';
import { loggedRun, TWO_WAYS } from '../support/sealed.js';

const scenario = (box) => box.write('line.json', JSON.stringify(TWO_WAYS));

test.for(['sim', 'run'])('the key log of %s opens its capture, and no key is anywhere else', async (host, { box }) => {
  const flags = ['--defense=srd,receipts', '--pcap=a.pcap', '--keylog=a.keys', '--report=a.html', '--json'];
  const ran = await box.meshward(host, scenario(box), ...flags).ended;
  expect([ran.status, statSync(box.path('a.keys')).mode & 0o777]).toEqual([0, 0o600]);
  const [capture, report] = ['a.pcap', 'a.html'].map((name) => readFileSync(box.path(name)));
  const elsewhere = [ran.stdout, ran.stderr, report, capture.toString('hex')].join();
  const keys = readFileSync(box.path('a.keys'), 'utf8').match(/\w{64}/g);
  expect(keys.filter((key) => elsewhere.includes(key))).toEqual([]);

  const decoded = await box.meshward('decode', 'a.pcap', '--keylog=a.keys', '--out=open.pcapng', '--json').ended;
  const opened = jsonLines(decoded.stdout).filter((line) => line.opened);
  expect([...new Set(opened.map(({ message }) => message.payload.kind))]).toEqual(['SEALED', 'CARGO']);
  expect(decoded.stderr).toBe(`meshward: opened ${opened.length} of ${opened.length} sealed frames\n`);
  expect([capture, readFileSync(box.path('open.pcapng'))].map((bytes) => bytes.includes(TEST_TEXT))).toEqual([
    false,
    true,
  ]);
  expect(await box.output([...MESHWARD, 'decode', 'a.pcap', '--keylog=a.keys'])).toMatch(/\[opened\] TEST content=/);
});

test('sim says when a defense has no keys to log, and refuses one file for two uses', async ({ box }) => {
  const sim = (...flags) => box.meshward('sim', scenario(box), '--keylog=a.keys', ...flags).ended;
  expect(await sim('--pcap=./a.keys')).toMatchObject({ status: 2, stderr: expect.stringContaining('both name') });
  expect(await sim('--defense=spaodv')).toMatchObject({
    status: 0,
    stderr: expect.stringContaining('spaodv has no sessions, so nothing will be logged'),
  });
});

test('a daemon takes the key log from its config file, and says so at any log level', async ({ box }) => {
  issueIdentities(box, 1);
  const { link } = await loneDaemon(box);
  const config = box.write('etc/a.yaml', 'address: 10.77.0.1/24\nidentity: ../1.id\nkeylog: a.keys\nlog-level: error');
  const flags = ['--config', config, ...link];
  const checked = await box.meshwardd(...flags, '--check').ended;
  expect([checked.status, existsSync(box.path('etc/a.keys'))]).toEqual([0, false]);
  const daemon = await box.meshwardd(...flags).says(/WRITES ITS SESSION KEYS TO .*etc\/a\.keys/);
  expect(statSync(box.path('etc/a.keys')).mode & 0o777).toBe(0o600);
  await daemon.stop();

  const refused = { status: 2, stderr: expect.stringContaining('1.id: it exists, and is no key log') };
  expect(await box.meshwardd(...flags, '--keylog=1.id').ended).toMatchObject(refused);
  await box.meshwardd(...flags, '--defense=none', '--log-level=warn').says(/nothing will be logged/);
});

test('--out - streams each packet while the pipe is open, as the key log grows', async ({ box }) => {
  const { frames, keyLog } = loggedRun({ ...TWO_WAYS, defense: 'srd' });
  const sealed = frames.find(({ bytes }) => bytes[0] === 32);
  const child = spawn(MESHWARD[0], [MESHWARD[1], 'decode', '-', '--keylog', box.path('a.keys'), '--out', '-']);
  box.cleanups.push(() => child.kill());
  const chunks = [];
  child.stdout.on('data', (chunk) => chunks.push(chunk));
  const payloads = () => read(Buffer.concat(chunks)).lines.map(({ message }) => message.payload.kind);

  child.stdin.write(captureOf([sealed]));
  await until(() => payloads().length === 1);
  appendFileSync(box.path('a.keys'), keyLog);
  child.stdin.write(captureOf([sealed]).subarray(captureOf([]).length));
  await until(() => payloads().length === 2);
  child.stdin.end();
  expect([payloads(), await once(child, 'close')]).toEqual([
    ['SEALED', 'TEST'],
    [0, null],
  ]);
});

test('--out overwrites neither the capture nor the key log, by any name', async ({ box }) => {
  const { frames, keyLog } = loggedRun({ ...TWO_WAYS, defense: 'srd' });
  linkSync(box.write('a.pcap', captureOf(frames)), box.path('hard'));
  symlinkSync(box.write('a.keys', keyLog), box.path('soft'));
  const lines = [
    'a.pcap --out hard',
    'a.pcap --out soft',
    '- --out a.pcap < a.pcap',
    'a.pcap --out - >> a.keys',
    'missing.pcap --out a.pcap',
  ];
  for (const line of lines) {
    const { status } = await box.start(['sh', '-c', `"$0" "$1" decode --keylog a.keys ${line}`, ...MESHWARD]).ended;
    expect(status, line).toBe(2);
  }
  expect(readFileSync(box.path('a.pcap')).equals(captureOf(frames))).toBe(true);
  expect(readFileSync(box.path('a.keys'), 'utf8')).toBe(keyLog);
});
