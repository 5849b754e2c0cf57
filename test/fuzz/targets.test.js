import { readdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { expect, test } from 'vitest';
import { TARGETS } from '../../fuzz/targets.js';
import { DEFENSES } from '../../src/defenses/list.ts';
import { writeFiles } from '../support/files.js';

test('every target is listed', () => {
  expect(Object.keys(TARGETS).map((name) => `${name}.js`)).toEqual(readdirSync('fuzz/targets'));
});

test.for(Object.keys(TARGETS))('the target %s accepts its seeds, and not an empty input', async (name) => {
  const [{ seeds, run }, folder] = [TARGETS[name], dirname(writeFiles({ input: '' }))];
  const refused = [];
  const all = seeds();
  for (const [index, seed] of all.entries()) if (!(await run(seed, folder))) refused.push(index);

  expect(all.length).toBeGreaterThan(0);
  expect(refused).toEqual([]);
  expect(await run(Buffer.of(), folder)).toBe(false);
});

test('the router’s seeds reach as far as delivery, under every defense', () => {
  const { seeds, live } = TARGETS.router;
  const delivering = seeds().flatMap((seed) => (live(seed).delivered.length > 0 ? DEFENSES[seed[0]].name : []));
  expect([...new Set(delivering)]).toEqual(DEFENSES.map(({ name }) => name));
});
