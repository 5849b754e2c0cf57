/** Inputs on which the fuzzer once found a fault. */
import { dirname } from 'node:path';
import { expect, test } from 'vitest';
import { TARGETS } from '../../fuzz/targets.js';
import { writeFiles } from '../support/files.js';

test.for([
  ['a control character in an alias', 'scenario', '*a\x03'],
  ['a control character in the YAML parser’s words', 'paper', '>paer\bgven:'],
  ['a control character in a file’s name', 'experiment', 'version: 1\nscenario:\n dvw\x03aeder'],
])('%s is refused in plain words', async ([, target, input]) => {
  expect(await TARGETS[target].run(Buffer.from(input, 'latin1'), dirname(writeFiles({ input: '' })))).toBe(false);
});
