import { fileURLToPath } from 'node:url';
import { describe, expect, test } from 'vitest';
import { ATTACKS } from '../../../src/attacks/list.ts';
import { DEFENSES } from '../../../src/defenses/list.ts';
import { matrixExperiment } from '../../../src/experiments/matrix/experiment.ts';
import { matrixOf } from '../../../src/experiments/matrix/matrix.ts';
import { matrixText, summaryMarkdown } from '../../../src/experiments/matrix/tables.ts';
import { readStored } from '../../../src/experiments/sweep/store.ts';
import { attackChoice, defenseChoice } from '../../../src/runtime/node/choices.ts';
import { linked, simulate, withNodes } from '../../support/network.js';
import { BUILT_IN } from '../../support/registry.js';

const sample = await readStored(fileURLToPath(new URL('../../samples/sweep-results-1.jsonl', import.meta.url)));
const choices = (labels, schema) => new Map(labels.map((label) => [label, schema(BUILT_IN).parse(label)]));

function experimentOf(attacks, defenses, overrides = {}) {
  const request = { registry: BUILT_IN, scenario: 'arena', seeds: [1], overrides };
  return matrixExperiment({
    ...request,
    attacks: choices(attacks, attackChoice),
    defenses: choices(defenses, defenseChoice),
  });
}

/** The matrix whose runs gave the sample's result, with these changes. */
function matrixWith(attacks, defenses, changeOf) {
  const experiment = experimentOf(attacks, defenses);
  const outcomes = experiment.combinations.map(({ labels }) => ({
    labels,
    results: [{ ...sample.runs[0].result, ...changeOf(...labels.values()) }],
  }));
  return matrixOf(experiment, outcomes);
}

test('every row has the same flows, and a flood has two of the attackers', () => {
  const { combinations } = experimentOf(['none', 'dropper', 'flood'], ['none']);
  const attackersOf = ({ nodes }) =>
    nodes.filter(({ attack }) => attack && attack.name !== 'none').map(({ name }) => name);
  for (const seed of [1, 2, 3]) {
    const [calm, dropped, flooded] = combinations.map(({ plan }) => plan(seed));
    expect([calm.flows, flooded.flows]).toEqual([dropped.flows, dropped.flows]);
    expect([calm, dropped, flooded].map((plan) => attackersOf(plan).length)).toEqual([0, 4, 2]);
    expect(attackersOf(dropped)).toEqual(expect.arrayContaining(attackersOf(flooded)));
  }
});

test('a matrix without attackers or without flows is refused', () => {
  expect(() => experimentOf(['mute'], ['none'], { attackers: { count: 0 } })).toThrow(/nobody attacks/);
  expect(() => experimentOf(['mute'], ['none'], { flows: 0 })).toThrow(/nobody sends/);
});

test('the summary judges by the ceiling, over the attacks that left an honest path', () => {
  const runs = {
    none: [0.1, 1],
    dropper: [0.72, 0.8],
    mute: [0.899, 1],
    slander: [1, 0.5],
    tamper: [0, 0],
    flood: [0.2, 1],
  };
  const matrix = matrixWith(Object.keys(runs), ['none', 'srd'], (attack, defense) => ({
    deliveryRatio: defense === 'srd' ? runs[attack][0] : 0,
    ceiling: runs[attack][1],
  }));
  expect(summaryMarkdown(matrix).split('\n').slice(2, 4)).toEqual([
    '| srd | 2 of 4 | 74 % | 20 % (flood) | 89 % (mute) |',
    '| none | 0 of 4 | 0 % | 0 % (dropper) | 0 % (dropper) |',
  ]);
  expect(matrixText(matrix)).toMatch(/^dropper +80 +0 +\*72\nmute +100 +0 +89$/m);
  expect(matrixText(matrix)).toContain('at most 2 attackers');
});

describe('`saboteur`, which is `rushing` under every defense but `receipts`,', () => {
  const cellsOf = (...request) =>
    experimentOf(...request).combinations.map(({ labels }) => [...labels.values()].join());

  test('gives the same result as `rushing` wherever the matrix leaves it out', () => {
    const [rushed, sabotaged] = ['rushing', 'saboteur'].map((attack) => {
      const others = DEFENSES.map(({ name }) => name).filter((name) => name !== 'receipts');
      const scenario = {
        ...withNodes(linked('s-m-d', 's-x-y-d'), { m: { attack } }),
        duration: 3,
        flows: [{ from: 's', to: 'd' }],
      };
      return others.map((defense) => JSON.stringify(simulate({ ...scenario, defense })).replaceAll(attack, ''));
    });
    expect(sabotaged).toEqual(rushed);
  });

  test('is run only where it does not repeat another row', () => {
    expect(cellsOf(['saboteur', 'rushing'], ['srd', 'receipts:resend=false'])).toEqual([
      'saboteur,receipts:resend=false',
      'rushing,srd',
      'rushing,receipts:resend=false',
    ]);
    expect(cellsOf(['saboteur:trick=lie', 'saboteur:trick=pad'], ['srd'])).toEqual(['saboteur:trick=lie,srd']);
    expect(cellsOf(['saboteur', 'rushing:drop=0.5'], ['srd'])).toEqual(['saboteur,srd', 'rushing:drop=0.5,srd']);
    expect(cellsOf(['saboteur:from=5s', 'rushing'], ['srd'])).toEqual(['saboteur:from=5s,srd', 'rushing,srd']);
  });

  test('counts as one attack with `rushing`, by the worse of the two', () => {
    const delivery = { dropper: 1, rushing: 0.9, saboteur: 0.5 };
    const matrix = matrixWith(Object.keys(delivery), ['srd', 'receipts'], (attack) => ({
      deliveryRatio: delivery[attack],
      ceiling: 1,
    }));
    expect(summaryMarkdown(matrix).split('\n').slice(2, 4)).toEqual([
      '| srd | 2 of 2 | 95 % | 90 % (rushing) |',
      '| receipts | 1 of 2 | 75 % | 50 % (saboteur) |',
    ]);
    expect(matrixText(matrix)).toContain('rushing       100   *90       *90\nsaboteur      100              50\n');
  });
});

test('the tables keep within 100 columns, and lose no defense', () => {
  const [attacks, listed] = [ATTACKS, DEFENSES].map((list) => list.map(({ name }) => name));
  const defenses = [...listed, 'receipts:resend=false', 'srd:environment=large'];
  const text = matrixText(matrixWith(attacks, defenses, () => ({ deliveryRatio: 1, ceiling: 1 })));
  expect(Math.max(...text.split('\n').map(({ length }) => length))).toBeLessThanOrEqual(100);
  expect(text.match(/\*100/g)).toHaveLength((attacks.length - 1) * defenses.length + 2);
});
