import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { readyNames } from '../../../src/base/package-file.ts';
import { readPaper } from '../../../src/experiments/reproduce/paper.ts';
import { writeFiles } from '../../support/files.js';
import { BUILT_IN } from '../../support/registry.js';

const SAMPLE = readFileSync(new URL('../../samples/paper-1.yaml', import.meta.url), 'utf8');

test.each(readyNames('paper'))('%s loads, in full and quick, and its runs can be planned', (name) => {
  const [full, quick] = [false, true].map((quick) => {
    const experiments = [...readPaper(name, BUILT_IN, { quick }).experiments.values()];
    const lengths = experiments.flatMap(({ combinations, seeds }) =>
      combinations.map((one) => seeds.length * one.plan(seeds[0]).durationMs),
    );
    return lengths.reduce((sum, ms) => sum + ms);
  });
  expect(quick).toBeLessThan(full / 2);
});

test.each([
  ['experiment: diamond', 'experiment: dimond', /:23: figures.delivery.experiment: .*diamond/],
  ['series: defense', 'series: defence', /figures.delivery.series: .*defense/],
  ['x: flows.0.rate', 'x: defense', /figures.delivery.x: its values must be numbers/],
  ['{ defense: next-node }\n    expect', '{ defense: nextnod }\n    expect', /claims\[0\].where.defense: .*next-node/],
  ['none: 12.5', 'nine: 12.5', /published.all.nine/],
  ['{ atMost: 50 }', '{}', /claims\[1\].expect: give at least one/],
  ['  checks:', '  ../checks:', /a name is up to 40/],
  ['version: 1', 'version: 2', /newer than this Meshward/],
])('%j changed to %j is refused', (from, to, message) => {
  expect(() => readPaper(writeFiles({ 'paper.yaml': SAMPLE.replace(from, to) }), BUILT_IN)).toThrow(message);
});
