/** `--plugin` with files that have no node_modules near them. test/system/plugin.test.js has the slower cases. */
import { readFileSync, realpathSync } from 'node:fs';
import { expect } from 'vitest';
import { parse } from 'yaml';
import { loneDaemon, reply } from '../support/lone-daemon.js';
import { AMBUSH, EARNED, listingsIn } from '../support/plugins.js';
import { jsonLines, MESHWARD, test, until } from '../support/sandbox.js';

const ODD = 'a $HOME #1 100%';

test.concurrent('sim runs the reference’s plug-ins, and decode reads their messages', async ({ box }) => {
  box.write('package.json', '{ "type": "commonjs" }');
  const flags = listingsIn('plugins', 'js').map(({ code }, at) => `--plugin=${box.write(`${ODD}/${at}.js`, code)}`);
  const scenario = box.write('s.json', JSON.stringify(AMBUSH));
  const defenses = '--defense=short-paths,greeter';
  const results = await box.results('sim', scenario, ...flags, defenses, '--attack=none', '--pcap=c.pcap');
  expect(results.map(({ defense, delivered, malformed }) => [defense, delivered, malformed])).toEqual([
    ['short-paths', 10, 0],
    ['greeter', 10, 0],
  ]);
  const lines = await box.output([...MESHWARD, 'decode', 'c.pcap', ...flags]);
  expect(lines.match(/GREETING.*100/g)).toHaveLength(4);
});

test.concurrent('a plug-in’s file shares its plug-ins with the library that it imports', async ({ box }) => {
  box.write('earned.js', EARNED);
  box.write(
    'more.js',
    `import { defineDefense, register, simulate } from 'meshward';
    const plain = (name) => defineDefense({ name, summary: 'Plain.', create: () => ({}) });
    register(plain('registered'));
    simulate(${JSON.stringify(AMBUSH)}, { defense: 'earned' });
    export default plain('exported');`,
  );
  const scenario = box.write('s.json', JSON.stringify(AMBUSH));
  const plugins = ['--plugin=earned.js', '--plugin=more.js'];
  const results = await box.results('sim', scenario, ...plugins, '--defense=registered,exported');
  expect(results.map(({ defense }) => defense)).toEqual(['registered', 'exported']);
});

test.concurrent('after an edit to a file that a plug-in imports, only its runs are run again', async ({ box }) => {
  box.write('mine.js', "export { default } from './parts/defense.js';");
  box.write('parts/defense.js', EARNED);
  box.write('s.json', JSON.stringify(AMBUSH));
  box.write('e.json', JSON.stringify({ scenario: 's.json', vary: { defense: ['none', 'earned'] }, seeds: 1 }));
  const common = ['--plugin=mine.js', '--workers=1', '--out=out'];
  // A shard draws no charts, which take long.
  const sweep = async () => {
    const { status, stderr } = await box.meshward('sweep', 'e.json', '--shard=1/1', ...common).ended;
    const runs = jsonLines(readFileSync(box.path('out/shard-1-of-1.jsonl'), 'utf8'));
    return { status, stderr, delivered: runs.map(({ result }) => result.delivered) };
  };
  expect(await sweep()).toMatchObject({ status: 0, delivered: [0, 10] });
  box.write('parts/defense.js', EARNED.replace('!relays.has(from)', 'false'));
  expect(await sweep()).toEqual({
    status: 0,
    delivered: [0, 0],
    stderr: expect.stringContaining('Reusing 1 of 2 runs'),
  });
});

test.concurrent('a daemon loads the plug-in that its config names, and a reload tells of changes', async ({ box }) => {
  const { link, tell } = await loneDaemon(box);
  const write = (rest) => box.write('etc/a.yaml', `address: 10.77.0.1\n${rest}\n`);
  write('defense: earned:memory=1min\nplugin: mine.js');
  box.write('etc/mine.js', EARNED);
  const daemon = await box.daemon('--config=etc/a.yaml', '--control=a.sock', ...link);
  await tell(reply('10.77.0.9', 7));
  await until(async () => (await box.ask('a.sock', 'status')).counters.refused === 1);

  box.write('etc/mine.js', `${EARNED}// edited`);
  write('defense: later\nplugin: [mine.js, later.js]');
  daemon.child.kill('SIGHUP');
  await daemon.says(/changed code of the plug-in .*etc\/mine.js[\s\S]*restart for the change of: plugin/);
  expect((await daemon.stop()).status).toBe(0);
});

test.concurrent('a Compose file mounts a plug-in and its imports wherever a node runs, as text', async ({ box }) => {
  box.write(`${ODD}/mine.js`, "export { default } from '../defense.js';");
  box.write('defense.js', EARNED);
  const printed = await box.output([...MESHWARD, 'compose', `--plugin=${ODD}/mine.js`, '--defense=earned']);
  const { capture, ...others } = parse(printed, { version: '1.1' }).services;
  const sources = [`${ODD}/mine.js`, 'defense.js'].map((name) => realpathSync(box.path(name)).replace('$', '$$$$'));
  expect(Object.keys(others)).toEqual(expect.arrayContaining(['conductor', 'a', 'attacker']));
  for (const { entrypoint, volumes } of Object.values(others)) {
    expect(entrypoint.at(-1)).toBe(`--plugin=/plugin${sources[0]}`);
    expect(volumes.filter(({ type }) => type === 'bind')).toEqual(
      sources.map((source) => ({ type: 'bind', source, target: `/plugin${source}`, read_only: true })),
    );
  }
  expect(JSON.stringify(capture)).not.toContain('plugin');
});
