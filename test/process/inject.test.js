import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { parse } from 'yaml';
import { read } from '../support/captures.js';
import { PATIENT_AODV } from '../support/lab.js';
import { MESHWARD, ROOT, test, until } from '../support/sandbox.js';

const SCENARIO = JSON.stringify({
  duration: '10min',
  nodes: ['a', 'b', 'c'],
  links: [
    ['a', 'b'],
    ['b', 'c'],
  ],
  aodv: { ...PATIENT_AODV, ttlStart: 2 },
  flows: [{ from: 'a', to: 'c', rate: 20, start: 0 }],
});
const [A, B, ATTACKER] = ['10.77.0.1', '10.77.0.2', '10.77.0.4'];

/** Where a sent its data, from the attacker's first forged reply on. */
function nextHopsSinceForgery(capture) {
  const { lines } = read(capture);
  const forgery = lines.findIndex(({ from, suspicious }) => from === ATTACKER && suspicious);
  const since = forgery < 0 ? [] : lines.slice(forgery);
  return since.filter(({ from, message }) => from === A && message.kind === 'DATA').map(({ to }) => to);
}

test.concurrent.for([
  ['none', 'takes over the flow', ATTACKER],
  ['srd', 'is ignored', B],
])('under %s, a black hole injected into a run %s', async ([defense, , nextHop], { box }) => {
  const run = box.meshward('run', box.write('s.json', SCENARIO), `--defense=${defense}`, '--pcap', '-');
  await until(() => read(run.bytes).lines.some(({ from, message }) => from === B && message.kind === 'DATA'));
  const [joined, refused] = await Promise.all(
    ['a', 'z'].map((near) => box.meshward('inject', 'blackhole', `--near=${near}`).ended),
  );
  expect(joined.stdout).toBe(`attacker (${ATTACKER}) has joined beside a.\n`);
  expect(refused).toMatchObject({ status: 2, stderr: expect.stringContaining('unknown node "z"') });
  await until(() => {
    const nextHops = nextHopsSinceForgery(run.bytes);
    expect(nextHops.length, run.stderr).toBeGreaterThanOrEqual(30);
    return nextHops.slice(-10).every((address) => address === nextHop);
  });
  if (nextHop === B) expect(nextHopsSinceForgery(run.bytes)).not.toContain(ATTACKER);
  await run.stop();
});

test.concurrent('the committed compose.yaml is what `meshward compose` prints', async ({ box }) => {
  const printed = await box.output(['sh', '-c', 'cd "$0" && exec "$@"', ROOT, ...MESHWARD, 'compose']);
  expect(printed).toBe(readFileSync(join(ROOT, 'compose.yaml'), 'utf8'));
});

test.concurrent('users’ names and paths stay text in a Compose file', async ({ box }) => {
  const names = ['a', 'A', 'no', '007', 'capture', 'node-1', '$(reboot)', 'x: y'];
  const scenario = box.write('$HOME/s.json', JSON.stringify({ nodes: names }));
  const { services } = parse(await box.output([...MESHWARD, 'compose', scenario, '--seed=7']), { version: '1.1' });
  expect(Object.keys(services)).toEqual([
    'conductor',
    'a',
    'node-2',
    'no',
    '007',
    'node-5',
    'node-6',
    'node-7',
    'node-8',
    'spare',
    'attacker',
    'capture',
  ]);
  expect(services.conductor.volumes[1].source).toBe(box.path('$$HOME/s.json'));
  expect(services.conductor.command.at(-1)).toBe('--seed=7');
});
