import { mkdirSync, readFileSync, rmdirSync, statSync, writeFileSync } from 'node:fs';
import { afterEach, beforeEach, expect, vi } from 'vitest';
import { readState } from '../../daemon/state/format.ts';
import { StateFile } from '../../daemon/state/state.ts';
import { parseAddress } from '../../src/base/address.ts';
import { test } from '../support/sandbox.js';

const SELF = parseAddress('10.77.0.1');
const numbered = (sequence) => ({ sequence, requestId: 7, quietMs: 0, numbers: [[SELF + 1, 700]] });

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

function opened(box) {
  const log = { info: vi.fn(), warn: vi.fn(), error: vi.fn() };
  const file = new StateFile(box.folder, SELF, log, false);
  file.open(numbered(0));
  return { file, log, path: box.path('state.json'), afterKill: () => readState(box.folder, SELF) };
}

const onLinux = test.runIf(process.platform === 'linux');

onLinux('a flood of changes forces few writes, and a kill at any moment never finds stale numbers', ({ box }) => {
  const { file, path, afterKill } = opened(box);
  let [writes, inode] = [0, statSync(path).ino];
  for (let sequence = 1; sequence <= 400; sequence++) {
    file.save(() => numbered(sequence));
    const found = afterKill();
    expect(found.sequence ?? found).toBeOneOf([sequence, expect.stringMatching(/behind a flood/)]);
    if (statSync(path).ino !== inode) writes++;
    inode = statSync(path).ino;
    vi.advanceTimersByTime(5);
  }
  // The burst, then 20 a second and the marks between them.
  expect(writes).toBeGreaterThan(100);
  expect(writes).toBeLessThanOrEqual(100 + 2 * 21 + 1);
  vi.advanceTimersByTime(1000);
  expect(afterKill()).toMatchObject({ sequence: 400 });
});

test('a clean exit in the midst of a flood keeps the last numbers', ({ box }) => {
  const { file, afterKill } = opened(box);
  for (let sequence = 1; sequence < 200; sequence++) file.save(() => numbered(sequence));
  file.save(() => numbered(200), true);
  vi.advanceTimersByTime(5000);
  expect(afterKill()).toMatchObject({ sequence: 200, closed: true });
});

onLinux('a file that cannot be written is emptied, and mended by itself once it can be', ({ box }) => {
  const { file, log, path, afterKill } = opened(box);
  mkdirSync(`${path}.new`);
  file.save(() => numbered(1));
  vi.advanceTimersByTime(5000);
  expect(afterKill()).toMatch(/is empty/);
  expect(log.error).toHaveBeenCalledOnce();
  rmdirSync(`${path}.new`);
  vi.advanceTimersByTime(1000);
  expect(afterKill()).toMatchObject({ sequence: 1 });
});

test('no cut, and no changed bit, passes for other numbers', ({ box }) => {
  const { file, path, afterKill } = opened(box);
  file.save(() => numbered(41), true);
  const whole = readFileSync(path);
  for (let at = 0; at < whole.length; at++) {
    for (const spoilt of [whole.subarray(0, at), whole.map((byte, index) => (index === at ? byte ^ 1 : byte))]) {
      writeFileSync(path, spoilt);
      const found = afterKill();
      if (typeof found !== 'string') expect(found).toMatchObject(numbered(41));
    }
  }
});
