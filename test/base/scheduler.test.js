import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Scheduler } from '../../src/base/scheduler.ts';
import { propertySettings } from '../support/random-networks.js';

it('timers run by their time, then in the order set, and cancelled ones never', () => {
  const timers = fc.array(fc.record({ at: fc.nat(9), cancelled: fc.boolean() }), { maxLength: 50, size: 'max' });
  const property = fc.property(timers, (planned) => {
    const scheduler = new Scheduler();
    const ran = [];
    for (const [index, { at, cancelled }] of planned.entries()) {
      const timer = scheduler.at(at, () => ran.push({ at: scheduler.now, index }));
      if (cancelled) timer.cancel();
    }
    scheduler.runUntil(9);
    const kept = planned.flatMap(({ at, cancelled }, index) => (cancelled ? [] : [{ at, index }]));
    expect(ran).toEqual(kept.sort((a, b) => a.at - b.at));
  });
  fc.assert(property, propertySettings(100));
});

it('a step runs one timer, and none that is not yet due', () => {
  const scheduler = new Scheduler();
  const ran = [];
  for (const at of [5, 5, 6]) scheduler.at(at, () => ran.push(at));
  expect([scheduler.step(5), ran.length]).toEqual([true, 1]);
  expect([scheduler.step(5), scheduler.step(5), ran]).toEqual([true, false, [5, 5]]);
});
