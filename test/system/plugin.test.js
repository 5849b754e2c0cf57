/** What a user of plug-ins and of the library meets, where that takes many processes. */
import { cpSync, existsSync, mkdirSync, readdirSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect } from 'vitest';
import { read } from '../support/captures.js';
import { loneDaemon, reply } from '../support/lone-daemon.js';
import { AMBUSH, EARNED, FAULTY, listingsIn, TWO_FACED } from '../support/plugins.js';
import { MESHWARD, MESHWARDD, ROOT, test, until } from '../support/sandbox.js';

const defining = (parts) =>
  `import * as m from 'meshward';\nexport default m.defineDefense({ name: 'mine', summary: 'Mine.', create: () => ({}), ${parts} });`;

describe.concurrent('exit status 2 and the cause, for', () => {
  test.for([
    ['a missing file', {}, /mine.js: cannot read it: no such file/],
    ['a syntax error', { 'mine.js': '\n\nlet a = (;' }, /SyntaxError: .*\n {2}at .*mine.js:3\n/],
    [
      'a syntax error in an import',
      { 'mine.js': "import './b.js';", 'b.js': '\n}' },
      /SyntaxError: .*\n {2}at .*b.js:2\n/,
    ],
    ['a missing import', { 'mine.js': "import './b.js';" }, /Cannot find module .*b.js/],
    [
      'a name that the library lacks',
      { 'mine.js': "\nimport { no } from 'meshward';" },
      /named 'no'\n {2}at .*mine.js:2/,
    ],
    ['an error as it loads', { 'mine.js': '\nnull.field;' }, /TypeError: .*\n {2}at .*mine.js:2:/],
    ['nothing exported', { 'mine.js': 'export default { name: "mine" };' }, /mine.js: it exports no plug-in/],
    ['a malformed plug-in', { 'mine.js': defining('create: 1') }, /mine.js: the defense "mine": create: expected/],
    ['an unknown hook', { 'mine.js': defining('create: () => ({ recieve() {} })') }, /mine.js: .*unknown hook/],
    ['a taken name', { 'mine.js': defining("name: 'srd'") }, /mine.js: .*name is taken/],
  ])('%s', async ([, files, cause], { box }) => {
    for (const [name, text] of Object.entries(files)) box.write(name, text);
    expect(await box.meshward('sim', 'demo', '--plugin=mine.js').ended).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(cause),
    });
  });

  test('a scenario or an experiment that names a plug-in, which is not run', async ({ box }) => {
    box.write('mine.js', 'process.exit(7);');
    box.write('s.json', JSON.stringify({ ...AMBUSH, plugin: 'mine.js' }));
    box.write('e.json', JSON.stringify({ scenario: 'demo', plugin: 'mine.js' }));
    for (const words of [
      ['sim', 's.json'],
      ['sweep', 'e.json'],
    ])
      expect(await box.meshward(...words).ended).toMatchObject({
        status: 2,
        stderr: expect.stringContaining('unknown key "plugin"'),
      });
  });
});

test.concurrent('TypeScript loads where Node.js can, and is refused elsewhere', async ({ box }) => {
  box.write('mine.ts', `const typed: number = 1;\n${defining('')}`);
  expect(await box.meshward('list', '--plugin=mine.ts').ended).toMatchObject(
    process.features.typescript
      ? { status: 0, stdout: expect.stringMatching(/mine +Mine\./) }
      : { status: 2, stderr: expect.stringContaining('cannot load TypeScript') },
  );
});

test.concurrent('zod is at hand, and what a plug-in logs stays out of the results', async ({ box }) => {
  const options = "options: { n: z.coerce.number().default(1).describe('A number.') }";
  box.write('mine.js', `import { z } from 'zod';\nconsole.log('hello');\n${defining(options)}`);
  const { stdout, stderr } = await box.meshward('list', '--plugin=mine.js', '--json').ended;
  expect(JSON.parse(stdout).defenses.at(-1)).toEqual({ name: 'mine', summary: 'Mine.', options: { n: 'A number.' } });
  expect(stderr).toBe('hello\n');
});

describe.concurrent('a plug-in that throws is named, with its line, in', () => {
  const blamed = {
    status: 1,
    stderr: expect.stringMatching(/the defense "faulty" failed in `receive`.*TypeError.*\n {2}at .*faulty.js:5:\d+\n$/),
  };

  test.for([
    ['sim', 's.json'],
    ['run', 's.json'],
    ['sweep', 'e.json'],
  ])('%s', async (words, { box }) => {
    box.write('s.json', JSON.stringify({ ...AMBUSH, duration: '1min', defense: 'faulty' }));
    box.write('e.json', JSON.stringify({ scenario: 's.json', seeds: 2 }));
    expect(await box.meshward(...words, '--plugin', box.write('faulty.js', FAULTY)).ended).toMatchObject(blamed);
  });

  test('a daemon', async ({ box }) => {
    const { link, tell } = await loneDaemon(box);
    const daemon = await box.daemon(
      '--address=10.77.0.1',
      ...link,
      '--defense=faulty',
      '--plugin',
      box.write('faulty.js', FAULTY),
    );
    await tell(reply('10.77.0.9', 7));
    expect(await daemon.ended).toMatchObject(blamed);
  });
});

test.concurrent('--check covers the plug-in of a config file', async ({ box }) => {
  box.write('etc/a.yaml', 'address: 10.77.0.1\nlisten: 127.0.0.1:0\ndefense: earned\nplugin: mine.js\n');
  const check = [...MESHWARDD, '--config=etc/a.yaml', '--check'];
  expect(await box.start(check).ended).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('etc/mine.js: cannot read it'),
  });
  const file = box.write('etc/mine.js', EARNED);
  expect(await box.output(check)).toContain(`plugin: ${file}\n`);
});

test.concurrent('the matrix takes a row and a column from plug-ins', async ({ box }) => {
  const flags = [box.write('d.js', EARNED), box.write('a.js', TWO_FACED)].map((file) => `--plugin=${file}`);
  const scenario = box.write('s.json', JSON.stringify(AMBUSH));
  const table = await box.output([...MESHWARD, 'matrix', scenario, ...flags, '--defense=earned', '--seeds=1']);
  const cell = (attack) => Number(new RegExp(`^${attack} +100 +\\*?(\\d+)$`, 'm').exec(table)[1]);
  expect(cell('blackhole')).toBe(100);
  expect(cell('two-faced')).toBeLessThan(50);
});

test.concurrent('the daemons of a run load plug-ins, and inject can name one', async ({ box }) => {
  const flags = [box.write('a $HOME #1/d.js', EARNED), box.write('a.js', TWO_FACED)].map((file) => `--plugin=${file}`);
  const flows = [{ from: 'a', to: 'b', start: 0 }];
  const scenario = box.write(
    's.json',
    JSON.stringify({ duration: '2min', defense: 'earned', nodes: ['a', 'b'], flows }),
  );
  const run = box.meshward('run', scenario, ...flags, '--pcap', '-');
  const labs = box.path(`meshward-${process.getuid()}`);
  const lab = await until(() => readdirSync(labs).find((name) => existsSync(join(labs, name, 'lab.sock'))));
  expect(await box.output([...MESHWARD, 'inject', 'two-faced:wait=5ms'])).toContain('(10.77.0.3) has joined');
  expect(await box.ask(`meshward-${process.getuid()}/${lab}/10.77.0.3.sock`, 'status')).toMatchObject({
    defense: 'earned',
    attack: 'two-faced:wait=5ms',
  });
  const request = await until(() => read(run.bytes).lines.find(({ message }) => message.kind === 'RREQ'));
  expect(request.message.destinationOnly).toBe(true);
  await run.stop();
});

test.concurrent('merge takes the shards of the same code from any folder, and no others', async ({ box }) => {
  box.write('e.json', JSON.stringify({ scenario: 'demo', set: { defense: 'earned' }, seeds: 2 }));
  for (const shard of [1, 2])
    await box.output([
      ...MESHWARD,
      'sweep',
      'e.json',
      `--shard=${shard}/2`,
      '--plugin',
      box.write(`${shard}/mine.js`, EARNED),
    ]);
  const merge = (code) => box.meshward('merge', 'e.json', '--plugin', box.write('mine.js', code)).ended;
  expect(await merge(`${EARNED};`)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('2 of 2 runs are missing'),
  });
  expect(await merge(EARNED)).toMatchObject({ status: 0, stdout: expect.stringContaining('100') });
});

test.concurrent('the dissector has a plug-in’s message', async ({ box }) => {
  const file = box.write('greeter.js', listingsIn('plugins', 'js').at(-1).code);
  expect(await box.output([...MESHWARD, 'wireshark', '--plugin', file])).toContain('"meshward.greeting.percent"');
});

test('with only what the package ships, the manual’s code passes a strict type check, and mistakes do not', async ({
  box,
}) => {
  const [{ files }] = JSON.parse(await box.output(['npm', 'pack', ROOT, '--dry-run', '--json', '--ignore-scripts']));
  for (const { path } of files.filter(({ path }) => /^package\.json$|\.d\.ts$/.test(path))) {
    mkdirSync(dirname(box.path('node_modules/meshward', path)), { recursive: true });
    cpSync(join(ROOT, path), box.path('node_modules/meshward', path));
  }
  for (const name of ['zod', '@noble']) symlinkSync(join(ROOT, 'node_modules', name), box.path('node_modules', name));
  const listings = ['library', 'plugins'].flatMap((page) => listingsIn(page, 'js').map(({ code }) => code));
  for (const [index, code] of [...listings, EARNED, TWO_FACED].entries()) box.write(`${index}.mjs`, code);
  box.write(
    'typed.mts',
    `import { defineDefense, type Hooks, type Node, option, RREP, simulate } from 'meshward';
    const hooks = (node: Node, waitMs: number): Hooks => ({
      // @ts-expect-error A RREP has no id.
      receive: ({ message }) => RREP.is(message) && node.after(waitMs, () => message.id),
    });
    defineDefense({ name: 'a', summary: '', options: { wait: option.duration.default(1) }, create: (node, { wait }) => hooks(node, wait) });
    // @ts-expect-error The option is text.
    defineDefense({ name: 'a', summary: '', options: { wait: option.text }, create: (node, { wait }) => hooks(node, wait) });
    // @ts-expect-error It is a number.
    simulate('demo').delivered satisfies string;`,
  );
  const compilerOptions = {
    strict: true,
    checkJs: true,
    noEmit: true,
    module: 'nodenext',
    target: 'es2022',
    types: [],
  };
  box.write('tsconfig.json', JSON.stringify({ compilerOptions }));
  const { status, stdout } = await box.start([process.execPath, join(ROOT, 'node_modules/typescript/bin/tsc')]).ended;
  expect({ status, stdout }).toEqual({ status: 0, stdout: '' });
});

test('each command of the tutorial prints what it shows', async ({ box }) => {
  symlinkSync(join(ROOT, 'examples'), box.path('examples'));
  const listings = listingsIn('own-defense', 'sh');
  expect(listings).toHaveLength(4);
  for (const { code, output } of listings) {
    const [, words] = /^npx meshward (.*)\n$/.exec(code);
    const printed = await box.output([...MESHWARD, ...words.split(' ')]);
    if (!words.startsWith('run')) expect(printed.slice(0, output.length)).toBe(output);
    else expect(printed).toMatch(/^none +190 +\d +.*\nearned +190 +1[89]\d /m);
  }
});
