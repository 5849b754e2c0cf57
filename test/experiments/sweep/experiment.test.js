import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { BadInput } from '../../../src/base/errors.ts';
import { readExperiment } from '../../../src/experiments/sweep/experiment.ts';
import { runsOf } from '../../../src/experiments/sweep/runs.ts';
import { SAMPLE } from '../../support/experiments.js';
import { writeFiles } from '../../support/files.js';
import { BUILT_IN } from '../../support/registry.js';

const read = (text) => readExperiment(writeFiles({ 'e.yaml': text }), BUILT_IN);
const plansOf = (text) => read(text).combinations.map(({ plan }) => plan(1));
const attackersOf = ({ nodes }) => nodes.filter(({ attack }) => attack);
const generated = (more) => `scenario: { generate: { name: waypoint, nodes: 20, area: [600, 600] }, ${more} }\n`;
const movement = (x) => `0 0 0\n0 ${x} 0\n`;

test('an experiment of version 1 gives every combination, the last factor changing fastest', () => {
  const { combinations, seeds } = readExperiment(SAMPLE, BUILT_IN);
  expect(seeds).toEqual([1, 2]);
  expect(combinations).toHaveLength(8);
  expect([...combinations[1].labels.values()]).toEqual(['calm', '0%', 'spaodv']);
  expect(combinations[6].plan(2)).toMatchObject({
    seed: 2,
    durationMs: 5000,
    radio: { loss: 0.3 },
    defense: { name: 'none' },
  });
});

test.each(['black-holes', 'mobility'])('every run of the ready experiment %s differs', (name) => {
  const experiment = readExperiment(name, BUILT_IN, [1]);
  expect(new Set(runsOf(experiment).map(({ plan }) => plan)).size).toBe(experiment.combinations.length);
});

test('the defense changes neither movement nor flows nor who attacks, and the seed changes all three', () => {
  const { combinations } = read(`${generated('flows: 4, attackers: 20%')}vary: { defense: [none, spaodv, srd] }`);
  const [first, ...others] = combinations.map(({ plan }) => ({ ...plan(1), defense: undefined }));
  expect(others).toEqual([first, first]);
  const parts = (plan) => [plan.nodes[0].track, plan.flows, attackersOf(plan).map(({ name }) => name)];
  for (const [index, part] of parts(combinations[0].plan(2)).entries()) expect(part).not.toEqual(parts(first)[index]);
});

test('a path reaches a list’s entries, and adds to a bare name', () => {
  const [plan] = plansOf(`
    scenario: { nodes: [a, b], flows: [{ from: a, to: b }, { from: b, to: a }], defense: srd }
    set: { nodes.b.joins: 3s, flows.*.rate: 7, "flows[1].size": 64, defense.environment: small }`);
  expect(plan).toMatchObject({
    nodes: [{ joinsMs: 0 }, { name: 'b', joinsMs: 3000 }],
    flows: [
      { perSecond: 7, size: 512 },
      { perSecond: 7, size: 64 },
    ],
    defense: { name: 'srd', options: { environment: 'small' } },
  });
});

test.each([
  ['flows: { count: 1, rate: 9 }', 'flows: 3'],
  ['flows: { random: 1, rate: 9 }', 'flows: 3'],
  ['flows: 3', 'flows.rate: 9'],
  ['flows: 1', 'flows.rate: 9, flows: 3'],
  ['flows: [{ from: "0", to: "1" }]', 'flows: 3, flows.rate: 9'],
])('the number and the rate of random flows both hold: %s, then %s', (scenario, set) => {
  const [{ flows }] = plansOf(`${generated(scenario)}set: { ${set} }`);
  expect(flows.map(({ perSecond }) => perSecond)).toEqual([9, 9, 9]);
});

test('more attackers keep the attack that the scenario gives them', () => {
  const scenario = generated('attackers: { share: 5%, attack: { name: blackhole, from: 7s } }');
  const [plan] = plansOf(`${scenario}vary: { attackers: [10%] }`);
  expect(attackersOf(plan).map(({ attack }) => attack.fromMs)).toEqual([7000, 7000]);
});

test('a file is found beside whichever file names it', () => {
  const scenario = writeFiles({ 's.yaml': 'movement: m.movements', 'm.movements': movement(10) });
  const cases = [{ label: 'its own' }, { label: 'mine', movement: 'm.movements' }];
  const file = writeFiles({ 'e.json': JSON.stringify({ scenario, cases }), 'm.movements': movement(20) });
  expect(readExperiment(file, BUILT_IN).combinations.map(({ plan }) => plan(1).nodes[1].at[0])).toEqual([10, 20]);
});

test('a run is known by what its files hold, wherever they lie', () => {
  const files = { 'e.yaml': 'scenario: { movement: m.movements, flows: 1 }\nseeds: 1', 'm.movements': movement(10) };
  const [here, there] = [writeFiles(files), writeFiles(files)];
  const digest = (file) => runsOf(readExperiment(file, BUILT_IN))[0].plan;
  expect(digest(here)).toBe(digest(there));
  writeFileSync(join(dirname(here), 'm.movements'), movement(11));
  expect(digest(here)).not.toBe(digest(there));
});

test.each([
  ['vary:\n  radio.los: [0, 0.1]', /e\.yaml:3: .*los.*loss/],
  ['vary:\n  defense:\n    - none\n    - spaodf', /e\.yaml:5: .*spaodv.*\nIn the run with defense spaodf, seed 1/s],
  ['vary:\n  defense: none', /e\.yaml:3: .*list of values/],
  ['vary:\n  defense: [none, none]', /given twice/],
  ['vary:\n  seed: [1, 2]', /under `seeds`/],
  ['set:\n  nodes.zz.joins: 1', /e\.yaml:3: .*zz/],
  ['set:\n  __proto__.x: 1', /e\.yaml:3: /],
  ['seeds: [1, 1]', /given twice/],
  ['seeds: 100000\nvary: { defense: [none, srd] }', /200000 runs; the limit is 100000/],
  ['report: { metrics: [delayms, deliveryRato] }', /deliveryRatio/],
  ['version: 2', /version/],
])('%j is refused with its cause', (text, message) => {
  const attempt = () => runsOf(read(`scenario: { nodes: [a, b] }\n${text}`));
  expect(attempt).toThrow(BadInput);
  expect(attempt).toThrow(message);
});

test('every ready scenario can be named, even with a folder of its name beside the experiment', () => {
  expect(plansOf('scenario: waypoint-50')[0].nodes).toHaveLength(50);
  const file = writeFiles({ 'e.yaml': 'scenario: demo' });
  mkdirSync(join(dirname(file), 'demo'));
  expect(readExperiment(file, BUILT_IN).combinations[0].plan(1)).toEqual(plansOf('scenario: demo')[0]);
});
