import { chmodSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { needTool } from '../support/requirements.js';
import { MESHWARDD, ROOT, test } from '../support/sandbox.js';

test('systemd finds no fault in the unit, and rates its exposure below 2.5 of 10', async ({ box, skip }) => {
  needTool(skip, 'systemd-analyze', 'systemd');
  const unit = readFileSync(join(ROOT, 'systemd/meshwardd.service'), 'utf8');
  const installed = box.write('meshwardd.service', unit.replaceAll('=meshwardd ', `=${MESHWARDD.join(' ')} `));
  chmodSync(installed, 0o644);
  const analyze = (...words) => box.start(['systemd-analyze', ...words, installed]).ended;

  const [verified, rated] = await Promise.all([
    analyze('verify'),
    analyze('security', '--offline=true', '--threshold=24'),
  ]);
  expect(verified).toMatchObject({ status: 0, stderr: expect.not.stringContaining('meshwardd.service') });
  expect(rated.status, rated.stdout).toBe(0);
});
