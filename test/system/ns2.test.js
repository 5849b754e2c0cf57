import { expect, test } from 'vitest';
import { BASELINES, NS2_CONSTANTS, scenarioOf } from '../../bench/ns2/scenarios.js';
import { Simulation } from '../../src/testbed/sim/simulation.ts';
import { planOf } from '../support/network.js';

test.each(BASELINES)('$name delivers within 5 points of ns-2, at half to twice its overhead', (baseline) => {
  const { deliveryRatio, control } = new Simulation(planOf(scenarioOf(baseline, NS2_CONSTANTS))).run();
  expect(Math.abs(deliveryRatio - baseline.delivery)).toBeLessThan(0.05);
  expect(control.packets / baseline.control).toBeGreaterThan(0.5);
  expect(control.packets / baseline.control).toBeLessThan(2);
});
