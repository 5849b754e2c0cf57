import { mkdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { expect } from 'vitest';
import { loneDaemon } from '../support/lone-daemon.js';
import { need } from '../support/requirements.js';
import { test, until } from '../support/sandbox.js';

test('on a full disk a daemon goes on; it then does not start, and says why; with room it waits', async ({
  box,
  skip,
}) => {
  need(skip, process.getuid() === 0, 'root');
  mkdirSync(box.path('disk'));
  await box.output(['mount', '-t', 'tmpfs', '-o', 'size=256k', 'tmpfs', 'disk']);
  box.cleanups.push(() => box.output(['umount', 'disk']));
  const fill = (name) => expect(() => writeFileSync(box.path('disk', name), Buffer.alloc(2 ** 20))).toThrow(/ENOSPC/);
  const node = await loneDaemon(box);
  const flags = [...node.flags, '--state=disk/state'];
  const daemon = await box.daemon(...flags);

  fill('filler');
  await box.ask('a.sock', 'ping', { destination: '10.77.0.9', timeoutMs: 1 });
  await daemon.says(/cannot write disk.state.state.json: the disk is full/);
  await until(() => node.messages().some(({ kind }) => kind === 'RREQ'));
  // Emptying the file made room, which the daemon may use again before we do.
  await until(() => {
    fill('more');
    return statSync(box.path('disk/state/state.json')).size === 0;
  });
  await daemon.stop('SIGKILL');
  fill('yet more');

  const refusal = await box.meshwardd(...flags).ended;
  expect(refusal).toMatchObject({ status: 1, stderr: expect.stringMatching(/the disk is full\n$/) });
  rmSync(box.path('disk/filler'));
  expect((await box.daemon(...flags)).stderr).toMatch(/is empty, as after a full disk: this node stays out of routing/);
});
