import { expect, test } from 'vitest';
import { Demonstration } from '../../src/cli/run/demonstration.ts';
import { Simulation } from '../../src/testbed/sim/simulation.ts';
import { BUILT_IN } from '../support/registry.js';

test('the demonstration loses everything to the black hole and nothing otherwise, in under half a minute', () => {
  const { plans } = new Demonstration({}, BUILT_IN);
  expect(plans.map((plan) => new Simulation(plan).run().deliveryRatio)).toEqual([1, 0, 1]);
  expect(plans.reduce((sum, { durationMs }) => sum + durationMs, 0)).toBeLessThan(30_000);
});
