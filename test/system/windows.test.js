/** The programs' way on Windows, as far as another system can follow it. Windows' own pipes are not tried. */
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { expect } from 'vitest';
import { freePort, MESHWARD, MESHWARDD, test, until } from '../support/sandbox.js';

const WINDOWS = { NODE_OPTIONS: `--import=${new URL('../support/as-windows.js', import.meta.url)}` };
const PIPE = /^\\\\\.\\pipe\\meshward-[\da-f-]{36}$/;

const meshwardd = async (box, control) =>
  box.start(
    [
      ...MESHWARDD,
      '--address=10.77.0.1/24',
      '--defense=none',
      `--listen=127.0.0.1:${await freePort()}`,
      `--control=${control}`,
    ],
    WINDOWS,
  );
const daemon = async (box, control) => (await meshwardd(box, control)).says(/is up/);
const status = (box, control) =>
  box.start([...MESHWARD, 'ctl', 'status', '--json', `--control=${control}`], WINDOWS).ended;
const failure = (code, words) => ({ status: code, stderr: expect.stringContaining(words) });

test('ctl reaches a daemon by the pipe that its file names, however long the path, and the file goes with it', async ({
  box,
}) => {
  const name = `${'long'.repeat(30)}.sock`;
  const running = await daemon(box, name);
  expect(readFileSync(box.path(name), 'utf8')).toMatch(PIPE);
  expect(JSON.parse((await status(box, box.path(name))).stdout)).toMatchObject({ pid: running.pid });

  await running.stop();
  expect(existsSync(box.path(name))).toBe(false);
  expect(await status(box, name)).toMatchObject(failure(1, 'no such file or folder'));
});

test('a daemon takes the place of a killed one, but not of a live one', async ({ box }) => {
  const first = await daemon(box, 'a.sock');
  expect(await (await meshwardd(box, 'a.sock')).ended).toMatchObject(failure(1, 'another process is listening'));

  await first.stop('SIGKILL');
  // Windows removes a pipe when its process ends.
  rmSync(box.path(readFileSync(box.path('a.sock'), 'utf8')));
  expect(await status(box, 'a.sock')).toMatchObject(failure(1, 'nothing is listening there'));
  const second = await daemon(box, 'a.sock');
  expect(JSON.parse((await status(box, 'a.sock')).stdout)).toMatchObject({ pid: second.pid });
});

test('a file of another kind is neither replaced nor followed, and a missing folder is told', async ({ box }) => {
  box.write('notes.txt', 'mine');
  expect(await (await meshwardd(box, 'notes.txt')).ended).toMatchObject(failure(2, 'exists, and is not a socket'));
  expect(await status(box, 'notes.txt')).toMatchObject(failure(1, 'it is not a socket'));
  expect(readFileSync(box.path('notes.txt'), 'utf8')).toBe('mine');
  expect(await (await meshwardd(box, 'none/a.sock')).ended).toMatchObject(failure(1, 'cannot listen on none/a.sock'));
});

test('inject finds a run, whose folder stays in a temporary folder with a long name', async ({ box }) => {
  const temporary = box.path('long'.repeat(20));
  mkdirSync(temporary);
  const env = { ...WINDOWS, TMPDIR: temporary, TEMP: temporary };
  const pair = { duration: '5min', nodes: ['a', 'b'], links: [['a', 'b']], flows: [{ from: 'a', to: 'b' }] };
  const run = box.start([...MESHWARD, 'run', box.write('pair.json', JSON.stringify(pair))], env);
  const files = () => readdirSync(temporary, { recursive: true });
  await until(() => files().some((file) => file.endsWith('lab.sock')));

  const injected = await box.start([...MESHWARD, 'inject', 'blackhole', `--pid=${run.pid}`], env).ended;
  expect(injected).toMatchObject({ status: 0, stdout: expect.stringContaining('has joined beside a') });
  expect(readdirSync(box.folder).filter((name) => PIPE.test(name))).toHaveLength(4);
  await run.stop();
  expect(files()).toEqual(['meshward-labs']);
});
