/** The `test` of real processes, and all of programs.js. */
import { test as base } from 'vitest';
import { Sandbox } from './programs.js';

export * from './programs.js';

/** `test`, with a sandbox as the fixture `box`. */
export const test = base.extend({
  // biome-ignore lint/correctness/noEmptyPattern: vitest reads a fixture's needs from this pattern.
  async box({}, use) {
    const box = new Sandbox();
    await use(box);
    await box.close();
  },
});
