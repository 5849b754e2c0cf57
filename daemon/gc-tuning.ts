/** Memory settings for a process whose work is to pass on short-lived buffers. bench/speed.js shows their worth. */
import { setFlagsFromString } from 'node:v8';
import { loadLibc } from './libc.ts';

/**
 * A small nursery stays in the processor's cache, and is cleared faster than other threads can be woken to help.
 * Incremental marking stays on: without it large packets go faster, but dead buffers pile up for minutes.
 */
const V8_FLAGS = ['--semi-space-growth-factor=1', '--no-parallel-scavenge', '--no-concurrent-array-buffer-sweeping'];
const [M_TRIM_THRESHOLD, M_MMAP_THRESHOLD] = [-1, -3];
const TRIM_INTERVAL_MS = 10_000;

/** glibc would give freed memory back after each collection, and fault it in again at once. Now it does so seldom. */
export async function tuneMemory(): Promise<void> {
  for (const flag of V8_FLAGS) setFlagsFromString(flag);
  const malloc = (await loadLibc('tuning').catch(() => undefined))?.malloc;
  if (!malloc) return;
  malloc.set(M_TRIM_THRESHOLD, 256 * 2 ** 20);
  malloc.set(M_MMAP_THRESHOLD, 2 ** 20);
  setInterval(() => malloc.trim(0), TRIM_INTERVAL_MS).unref();
}
