import { existsSync } from 'node:fs';
import { describe, expect } from 'vitest';
import { loneDaemon } from '../support/lone-daemon.js';
import { MESHWARDD, test, until } from '../support/sandbox.js';

describe.concurrent('a daemon goes on, and ends with 0 on SIGTERM, if its log', () => {
  test.for([
    ['is on a full disk', '2>/dev/full', () => {}],
    ['is closed', '', (stream) => stream.destroy()],
    ['is not read', '', (stream) => stream.pause()],
  ])('%s', async ([, redirection, spoil], { box, skip }) => {
    if (redirection && !existsSync('/dev/full')) skip('this machine has no /dev/full');
    const { flags, tell } = await loneDaemon(box);
    const daemon = box.start([
      'sh',
      '-c',
      `exec "$@" ${redirection}`,
      'sh',
      ...MESHWARDD,
      ...flags,
      '--log-level=trace',
    ]);
    const exited = new Promise((resolve) => daemon.child.on('exit', resolve));
    const malformed = async () => (await box.ask('a.sock', 'status')).counters.malformed;
    spoil(daemon.child.stderr);
    await until(async () => (await malformed()) === 0);

    // Each is a line, and together they are more than a pipe holds.
    await until(async () => {
      await Promise.all(Array.from({ length: 200 }, () => tell(Buffer.of(0))));
      return (await malformed()) >= 3000;
    });
    daemon.child.kill();
    expect(await exited).toBe(0);
  });
});
