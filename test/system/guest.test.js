/** Containers of the user's own on the radio, and images built on other machines, on a real Docker engine. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, expect, test } from 'vitest';
import { ATTACKER, composeFixture, patiently } from '../support/compose.js';
import { inEngine } from '../support/docker.js';
import { MESHWARD, ROOT } from '../support/sandbox.js';

const { box, engine, output, compose, log, figuresAfter, expectDelivery, expectRunning, resultOf, view } =
  composeFixture();

const docker = (...words) => output(['docker', ...words]);
const containers = async () => (await docker('ps', '--all', '--quiet')).trim().split('\n').length;
/** Returns the guest's id. */
const inject = async (...words) => /docker stop (\w+)/.exec(await output([...MESHWARD, 'inject', ...words]))[1];

beforeEach(() => docker('build', '--tag=black-hole', 'examples/black-hole'));

/** What the live page is told of the nodes when it opens. */
async function nodesInView() {
  const script = `fetch('http://127.0.0.1:8654/events').then(async ({ body }) => {
    let text = '';
    for await (const piece of body) if ((text += Buffer.from(piece)).includes('"node":8')) break;
    console.log(text);
  })`;
  return output([...inEngine(engine), process.execPath, '-e', script]);
}

test('the Python black hole swallows the flows until it is taken out, and the view and the result show it', async () => {
  await compose('up --detach --wait');
  await expectRunning('none');
  const before = await containers();
  const guest = await inject('--image=black-hole', '--near=a,e');
  expect((await figuresAfter('as a container of black-hole')).ratio).toBeLessThan(0.1);
  expect(await nodesInView()).toContain('"attack":"container:image=black-hole:outsider=true"');
  await docker('stop', guest);
  await expectDelivery('attacker has left: its container has exited', 0.95, { settling: 3, count: 1 });
  await patiently(async () => expect(await containers()).toBe(before));

  await inject('--image=black-hole', '--near=h');
  expect(await view({ type: 'tables', node: 9 })).toEqual({ result: [] });
  await view({ type: 'stop', node: 9 });
  await patiently(async () => expect(await containers()).toBe(before));

  await compose('stop conductor');
  const { attackers, dropped } = JSON.parse(/\{"version".*\}/.exec(await log())[0]);
  expect(attackers[0]).toMatchObject({ node: 'attacker', attack: 'container' });
  expect(attackers[0].dropped).toBeGreaterThanOrEqual(120);
  expect(dropped.attacker).toBe(attackers[0].dropped + attackers[1].dropped);
});

test.for(['spaodv', 'srd'])('under %s it lies as much, and gets nothing', async (DEFENSE) => {
  await compose('up --detach --wait', { DEFENSE });
  await expectRunning(DEFENSE);
  const guest = await inject('--image=black-hole', '--near=a,e');
  await expectDelivery('as a container of black-hole', 0.95, { settling: 1, count: 3 });
  expect(await docker('logs', guest)).toContain('told 10.77.0.1 of a route to 10.77.0.4');
  expect(await log()).toMatch(/[ae] refuses a RREP for . from attacker/);
});

test('a guest hears and is heard in its range alone, whatever addresses it forges, and reaches nothing of ours', async () => {
  await compose('up --detach --wait');
  const script = readFileSync(join(ROOT, 'test/system/tools/trespasser.py'), 'utf8');
  const guest = await inject('--image=python:3-slim', '--insider', '--near=b', '--', 'python3', '-c', script);
  expect(await patiently(async () => JSON.parse(await docker('logs', guest)))).toEqual({
    heard: ['10.77.0.2'],
    interfaces: ['lo', 'radio0'],
    canMakeInterface: false,
    processes: ['guest-sandbox', 'python3'],
    mounts: [],
    identity: ATTACKER,
  });
  const reached = [];
  for (const node of 'abcdefgh')
    if (JSON.parse(await compose(`exec -T ${node} meshward ctl status --json`)).counters.malformed > 0)
      reached.push(node);
  expect(reached).toEqual(['b']);
});

test('an insider’s identity works: Meshward’s own daemon, as a guest, is answered under srd', async () => {
  await compose('up --detach --wait', { DEFENSE: 'srd' });
  box.write('own/Dockerfile', 'FROM meshward:local\nENTRYPOINT ["sh", "-c"]');
  await docker('build', '--tag=own-daemon', 'own');
  const flags = '--address=$MESHWARD_ADDRESS/16 --interface=$MESHWARD_INTERFACE --identity=$MESHWARD_IDENTITY';
  const daemon = `meshwardd ${flags} --defense=srd --control=/tmp/control.sock`;
  const guest = await inject('--image=own-daemon', '--insider', '--near=a', '--', daemon);
  await patiently(() => docker('exec', guest, 'meshward', 'ctl', 'ping', '10.77.0.4', '--count=1'));
});

test('a missing image, or a container that exits, gets a clear message and leaves nothing behind', async () => {
  const refusal = (...words) => box.start([...MESHWARD, 'inject', ...words], engine).ended;
  const failure = (status, words) => ({ status, stderr: expect.stringContaining(words) });
  expect(await refusal('--image=black-hole')).toMatchObject(failure(1, '--image needs a running Compose network'));
  await compose('up --detach --wait');
  const before = await containers();
  expect(await refusal('--image=127.0.0.1:1/absent')).toMatchObject(failure(2, 'has no image 127.0.0.1:1/absent'));
  expect(await refusal('--image=black-hole', '--', 'python3', '-c', 'print("last words"); exit(3)')).toMatchObject(
    failure(1, 'the container of black-hole exited at once, with status 3\nlast words'),
  );
  expect(await refusal('--image=black-hole', '--', 'absent')).toMatchObject(
    failure(1, '"absent": executable file not found'),
  );
  await patiently(async () => expect(await containers()).toBe(before));
});

test('a scenario’s image takes the flow of a node that hears it, not of one that does not, and ends with the run', async () => {
  const { flows, attackers } = await resultOf('guest.json', {
    duration: 14,
    nodes: ['a', 'r', 'b', 'x', 'y', { name: 'm', image: 'black-hole', command: 'python3 -u /black_hole.py' }],
    links: [['a', 'r'], ['r', 'b'], ['x', 'y'], ['a', 'm'], { from: 'x', to: 'm', oneWay: true }],
    aodv: { allowedHelloLoss: 20 },
    flows: [
      { from: 'a', to: 'b', rate: 10, start: 7, stop: 12 },
      { from: 'x', to: 'y', rate: 10, start: 7, stop: 12 },
    ],
  });
  expect(flows[0].delivered).toBeLessThan(5);
  expect(flows[1]).toMatchObject({ sent: 50, delivered: 50 });
  const swallowed = 50 - flows[0].delivered;
  expect(attackers).toEqual([{ node: 'm', attack: 'container', attracted: swallowed, dropped: swallowed }]);
});

test('the image builds, and carries a ping, from a checkout whose node_modules are a Mac’s', async () => {
  // The engine has no network, so the base image brings npm's cache.
  const npmCi = (...flags) => box.output(['npm', 'ci', '--ignore-scripts', '--no-audit', '--no-fund', ...flags]);
  await npmCi('--cache=base/cache');
  await npmCi('--cache=base/cache', '--os=darwin', '--cpu=arm64');
  expect((await box.start([process.execPath, '-e', 'require("koffi")']).ended).status).toBe(1);
  const registry = (await box.output(['npm', 'config', 'get', 'registry'])).trim();
  const environment = `npm_config_cache=/cache npm_config_offline=true npm_config_registry=${registry}`;
  box.write('base/Dockerfile', `FROM local/node-base\nCOPY cache /cache\nENV ${environment}`);
  await docker('build', '--tag=local/cached-base', 'base');
  await compose('up --build --detach --wait', { NODE_IMAGE: 'local/cached-base' });
  await patiently(() => compose('exec -T a ping -c1 d'));
});
