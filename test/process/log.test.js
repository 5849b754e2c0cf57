import { existsSync } from 'node:fs';
import { expect } from 'vitest';
import { loneDaemon } from '../support/lone-daemon.js';
import { MESHWARDD, test, until } from '../support/sandbox.js';

async function garble(box, tell, count) {
  await until(() => box.ask('a.sock', 'status'));
  for (let n = 0; n < count; n++) await tell(Buffer.of(0));
  await until(async () => (await box.ask('a.sock', 'status')).counters.malformed === count);
}

test('a daemon that stops tells how many lines it has left out', async ({ box }) => {
  const { flags, tell } = await loneDaemon(box);
  const daemon = await box.daemon(...flags, '--log-format=text');
  await garble(box, tell, 150);
  const { stderr } = await daemon.stop();
  const told = [...stderr.matchAll(/left out (\d+) lines? of the kind “malformed”/g)];

  expect(told.length).toBeGreaterThan(0);
  expect(told.reduce((sum, [, count]) => sum + Number(count), stderr.match(/drops a malformed/g).length)).toBe(150);
});

test.runIf(existsSync('/dev/full'))('a daemon goes on when its log’s disk is full', async ({ box }) => {
  const { flags, tell } = await loneDaemon(box);
  const daemon = box.start(['sh', '-c', 'exec "$@" 2>/dev/full', 'sh', ...MESHWARDD, ...flags]);
  await garble(box, tell, 3);
  expect(await daemon.stop()).toMatchObject({ status: 0 });
});
