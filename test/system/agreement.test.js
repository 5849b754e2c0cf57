import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect } from 'vitest';
import { readDocument } from '../../src/base/input/document.ts';
import { resolve } from '../../src/testbed/scenario/resolve.ts';
import { BUILT_IN } from '../support/registry.js';
import { ROOT, test } from '../support/sandbox.js';

const DEFENSES = ['none', 'spaodv'];
const MAX_SHARING_NODES = 20;

const pathOf = (file) => join(ROOT, 'scenarios', file);
/** In the arena, races between replies decide whole flows, so two real runs differ from each other as well. */
const scenarios = readdirSync(join(ROOT, 'scenarios')).filter(
  (file) => file.endsWith('.yaml') && file !== 'arena.yaml',
);

/** A restart takes no time in `sim`, but in `run` it takes longer the busier the machine is. */
function canShareMachine(file) {
  const { nodes, events } = resolve(readDocument(pathOf(file)), BUILT_IN, {});
  return nodes.length <= MAX_SHARING_NODES && !events.some(({ action }) => 'node' in action);
}

/** Returns the results of `run`. */
async function expectAgreement(box, file) {
  const simulated = await box.results('sim', pathOf(file), '--defense', DEFENSES.join());
  const real = await box.results('run', pathOf(file), '--defense', DEFENSES.join());
  expect(real.map(({ defense }) => defense)).toEqual(DEFENSES);
  for (const [index, run] of real.entries()) {
    const sim = simulated[index];
    const figures = `${file}, ${run.defense}: run delivers ${run.delivered} of ${run.sent}, sim ${sim.delivered}`;
    console.info(figures);
    expect(run.sent).toBeGreaterThan(0);
    expect(run.sent).toBe(sim.sent);
    expect(Math.abs(run.deliveryRatio - sim.deliveryRatio), figures).toBeLessThanOrEqual(0.02);
  }
  return real;
}

// Real processes keep real time, so a moment in which the machine stalls costs packets. A fault fails every try.
describe('`run` and `sim` agree within 2 points of delivery', { retry: 2 }, () => {
  test.concurrent.for(scenarios.filter(canShareMachine))('on %s', async (file, { box }) => {
    await expectAgreement(box, file);
  });

  const alone = scenarios.filter((file) => !canShareMachine(file) && file !== 'grid-50.yaml');
  test.for(alone)('on %s', async (file, { box }) => {
    await expectAgreement(box, file);
  });

  test('on grid-50.yaml, whose 50 processes deliver at least 99 %', async ({ box }) => {
    for (const { deliveryRatio } of await expectAgreement(box, 'grid-50.yaml')) {
      expect(deliveryRatio).toBeGreaterThanOrEqual(0.99);
    }
  });
});
