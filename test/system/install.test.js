/** The package outside the checkout: from a tarball and from a git URL, on Node.js 20 and 24. */
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeEach, describe, expect } from 'vitest';
import { parse } from 'yaml';
import { launch, ViewPage } from '../support/browser.js';
import { privateDocker } from '../support/docker.js';
import { installFromGit, installTarball, nodeFolder, snapshot, withPath } from '../support/installs.js';
import { labNodes } from '../support/process-table.js';
import { need, needTool } from '../support/requirements.js';
import { freePort, Sandbox, test } from '../support/sandbox.js';
import { dissect } from '../support/tshark.js';

/** Each is installed, and does what takes long, on its own version. It does the rest on the other. */
const SOURCES = [
  { source: 'tarball', own: 20, other: 24, install: installTarball },
  { source: 'git URL', own: 24, other: 20, install: installFromGit },
];

const PAIR = { nodes: ['a', 'b'], links: [['a', 'b']], flows: [{ from: 'a', to: 'b' }] };

const home = new Sandbox();
let installing;
let installed;
let launching;

async function installAll() {
  const url = await snapshot(home);
  const installs = SOURCES.map(async ({ source, own, install }) => [source, await install(home, url, own)]);
  return Object.fromEntries(await Promise.all(installs));
}

beforeEach(async ({ skip }) => {
  for (const { own } of SOURCES) need(skip, nodeFolder(own), `Node.js ${own}, with its folder in MESHWARD_NODE_${own}`);
  needTool(skip, 'git');
  installing ??= installAll();
  installed = await installing;
});
afterAll(async () => {
  await (await launching)?.close();
  await home.close();
});

async function browse(box, skip, url) {
  needTool(skip, 'chromium');
  launching ??= launch();
  const viewer = await ViewPage.of(await launching, url);
  box.cleanups.push(() => viewer.page.close());
  return viewer;
}

/** A command line as it is typed where only that installation is on the PATH. */
function typed(source, major, line) {
  return [...withPath(installed[source].bin, nodeFolder(major)), ...line.split(' ')];
}

// A busy machine can cost it packets and time, so its exact figures and its length are tested in virtual time.
test.concurrent.for(SOURCES)(
  'from a $source, on Node.js $own, the demonstration tells its story',
  async ({ source, own, other }, { box, skip }) => {
    needTool(skip, 'tshark');
    const story = await box.output(typed(source, own, 'meshward run'));

    const runs = [...story.matchAll(/^\d\. (.+): (\d+) of (\d+) packets arrived/gm)];
    expect(runs.map(([, label]) => label)).toEqual(['no attacker', 'blackhole', 'blackhole against spaodv']);
    expect(runs.map(([, , , sent]) => sent)).toEqual(['190', '190', '190']);
    expect(runs.map(([, , delivered, sent]) => delivered > sent / 2)).toEqual([true, false, true]);
    expect(story).toMatch(/m swallowed \d+ packets.*The sources checked \d+ replies.*m swallowed nothing/s);
    expect(labNodes(box)).toEqual([]);

    const [, capture, filter, attacker] = /wireshark -r (\S+) -Y '(.+ (\S+))'/.exec(story);
    const lua = box.write('meshward.lua', await box.output(typed(source, other, 'meshward wireshark')));
    const tshark = ['tshark', '-n', '-X', `lua_script:${lua}`, '-r', capture, '-T', 'fields', '-e', 'ip.src'];
    const [replies, malformed, suspects] = await Promise.all([
      dissect(box, capture, filter, ['aodv.dest_seqno']),
      dissect(box, capture, '_ws.malformed', ['frame.number']),
      box.output([...tshark, '-Y', 'meshward.suspicious']),
    ]);
    expect(replies).not.toEqual([]);
    expect(malformed).toEqual([]);
    expect(suspects.split('\n')).toContain(attacker);
  },
);

describe.each(SOURCES)('from a $source', ({ source, own, other }) => {
  test('the package holds what it needs, and no sources, tests or leftovers', async ({ box }) => {
    const { root } = installed[source];
    const files = readdirSync(root, { recursive: true }).filter((file) => !file.startsWith('node_modules'));
    expect(files).toEqual(expect.arrayContaining(['LICENSE', 'README.md', '.dockerignore', 'examples', 'systemd']));
    const unwanted = /^(test|bench|fuzz|scripts|tsconfig)|stale|(?<!\.d)\.ts$|^dist\/(daemon|src\/cli)\/(?!main\.js)/;
    expect(files.filter((file) => unwanted.test(file))).toEqual([]);
    for (const major of [own, other])
      expect(await box.output(typed(source, major, 'node --version'))).toMatch(`v${major}.`);
  });

  describe(`on Node.js ${other}`, () => {
    const meshward = (box, line) => box.output(typed(source, other, `meshward ${line}`));

    test.concurrent('a ready scenario runs, and its report has a replay', async ({ box, skip }) => {
      const lines = await meshward(box, 'sim five-black-holes --defense none,spaodv --json --report run.html');
      const [plain, defended] = lines.split('\n', 2).map((line) => JSON.parse(line).deliveryRatio);
      expect(defended - plain).toBeGreaterThan(0.5);
      const replay = await browse(box, skip, pathToFileURL(box.path('run.html')).href);
      await replay.page.getByText('Click a node').waitFor();
      await replay.page.getByLabel('Time', { exact: true }).press('End');
      await replay.reads('swallows packets');
      expect(replay.problems).toEqual([]);
    });

    test.concurrent('the view shows real processes', async ({ box, skip }) => {
      box.write('pair.json', JSON.stringify({ ...PAIR, duration: '5min' }));
      const program = await box
        .start(typed(source, other, 'meshward run pair.json --view --view-port 0'))
        .says(/to watch/);
      const viewer = await browse(box, skip, /http:\/\/127\.0\.0\.1\S+/.exec(program.stderr)[0]);
      await viewer.reads('Packets from a reach b');
      await viewer.click('Finish');
      expect(await program.ended).toMatchObject({ status: 0 });
      expect(viewer.problems).toEqual([]);
    });

    test.concurrent('a copy of the example plug-in stops a black hole', async ({ box }) => {
      box.write('earned.js', readFileSync(join(installed[source].root, 'examples/earned.js')));
      const result = JSON.parse(await meshward(box, 'sim demo --plugin earned.js --defense earned --json'));
      expect(result.deliveryRatio).toBeGreaterThan(0.9);
    });

    test.concurrent('a ready experiment runs', async ({ box }) => {
      await meshward(box, 'sweep black-holes --seeds 1 --workers 1');
      const rows = readFileSync(box.path('black-holes-results/runs.csv'), 'utf8').trim().split('\n');
      expect(rows).toHaveLength(1 + 4 * 3);
    });

    test.concurrent('a paper is reproduced', async ({ box }) => {
      const line = 'reproduce next-node --quick --seeds 1 --duration 5s --workers 1 --json';
      const { verdicts, report } = JSON.parse(await meshward(box, line));
      expect(verdicts.map(({ verdict }) => verdict)).toContain('reproduced');
      expect(readFileSync(box.path(report), 'utf8')).toContain('<svg');
    });

    test.concurrent('the Compose file’s build context holds all that the Dockerfile copies', async ({ box }) => {
      const { build, command } = parse(await meshward(box, 'compose demo')).services.conductor;
      expect(build.context).toBe(installed[source].root);
      const dockerfile = readFileSync(join(build.context, build.dockerfile), 'utf8');
      const copied = [...dockerfile.matchAll(/^COPY --from=build \/app\/(\S+)/gm)].map(([, path]) => path);
      expect(copied).toContain('dist');
      // The build fetches the dependencies where npm has put them elsewhere.
      const needed = [...copied.filter((path) => path !== 'node_modules'), 'dist/docker/main.js', command[1]];
      expect(needed.filter((path) => !existsSync(join(build.context, path)))).toEqual([]);
    });

    test.concurrent('two daemons with identities carry a ping', async ({ box }) => {
      await meshward(box, 'ca init ca');
      const ports = { 1: await freePort(), 2: await freePort() };
      for (const [self, peer] of ['12', '21']) {
        await meshward(box, `ca issue ca --address 10.77.0.${self} --out ${self}.id`);
        const who = `--address 10.77.0.${self}/24 --identity ${self}.id --control ${self}.sock`;
        const link = `--listen 127.0.0.1:${ports[self]} --peer 10.77.0.${peer}=127.0.0.1:${ports[peer]}`;
        await box.start(typed(source, other, `meshwardd ${who} ${link} --log-format text`)).says(/is up/);
      }
      expect(await meshward(box, 'ctl ping 10.77.0.2 --timeout 30s --control 1.sock')).toContain('hop count 1');
    });
  });
});

test('a project imports the library, and has its types', async ({ box }) => {
  const { project, root } = installed['git URL'];
  const script = join(project, 'main.js');
  writeFileSync(
    script,
    "import { simulate } from 'meshward'; console.log(simulate('demo', { attack: 'none' }).deliveryRatio);",
  );
  for (const { own } of SOURCES) expect(await box.output([join(nodeFolder(own), 'node'), script])).toBe('1\n');
  const { types } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  expect(readFileSync(join(root, types), 'utf8')).toContain('simulate');
});

test('an image is built from the installed package, and its containers carry a flow', async ({ box, skip }) => {
  need(skip, process.getuid() === 0, 'root');
  needTool(skip, 'dockerd', 'docker.io');
  needTool(skip, 'debootstrap');
  const engine = Object.entries(await privateDocker(box)).map((setting) => setting.join('='));
  box.write('pair.json', JSON.stringify({ ...PAIR, duration: '3s' }));
  const file = box.write('pair.compose.yaml', await box.output(typed('tarball', 20, 'meshward compose pair.json')));
  const printed = await box.output(['env', ...engine, 'docker', 'compose', '--file', file, 'up', '--no-color']);
  expect(JSON.parse(/\{"version".*\}/.exec(printed)[0]).delivered).toBeGreaterThan(0);
});
