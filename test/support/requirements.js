/** What a system test needs of its machine. */
import { spawnSync } from 'node:child_process';

/** Skips the test, saying why. In CI, which installs all that the tests need, it fails the test. */
export function need(skip, present, what) {
  if (present) return;
  if (process.env.CI === 'true') throw new Error(`this test needs ${what}`);
  console.warn(`Skipped: this test needs ${what}.`);
  skip(`needs ${what}`);
}

export function needTool(skip, command, debianPackage = command) {
  const { status } = spawnSync('sh', ['-c', 'command -v "$0"', command]);
  need(skip, status === 0, `${command}, from the Debian package ${debianPackage}`);
}
