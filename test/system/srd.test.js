/** SRD-AODV between real processes. */
import { describe, expect, test } from 'vitest';
import { NO_RACES, runUntil } from '../support/lab.js';
import { blackHoleLayouts, poisonedRelay } from '../support/layouts.js';
import { planOf } from '../support/network.js';

async function delivery(scenario, defense) {
  const flows = [{ from: 'source', to: 'destination', rate: 20, start: 0.5, stop: 3.5 }];
  const plan = planOf({ ...scenario, ...NO_RACES, flows, defense });
  const result = await runUntil(plan, ({ sent, inFlight }) => sent === 60 && inFlight === 0);
  expect(result.sent).toBe(60);
  return result.deliveryRatio;
}

describe.concurrent('between real processes', () => {
  test.for(blackHoleLayouts())('srd delivers past %s', async ([, scenario]) => {
    expect(await delivery(scenario, 'srd')).toBe(1);
  });

  test.for([
    ['stops', 'max', 1],
    ['fails against', 'near', 0],
  ])('srd-threshold %s %s', async ([, sequence, expected]) => {
    expect(await delivery(poisonedRelay('source', { name: 'blackhole', sequence }), 'srd-threshold')).toBe(expected);
  });
});
