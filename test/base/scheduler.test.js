import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Agenda } from '../../src/base/scheduler.ts';
import { propertySettings } from '../support/random-networks.js';

it('timers run by their time, then in the order set, and cancelled ones never', () => {
  const timers = fc.array(fc.record({ at: fc.nat(9), cancelled: fc.boolean() }), { maxLength: 50, size: 'max' });
  const property = fc.property(timers, (planned) => {
    const agenda = new Agenda();
    const ran = [];
    for (const [index, { at, cancelled }] of planned.entries()) {
      const timer = agenda.at(at, () => ran.push({ at: agenda.now, index }));
      if (cancelled) timer.cancel();
    }
    agenda.runUntil(9);
    const kept = planned.flatMap(({ at, cancelled }, index) => (cancelled ? [] : [{ at, index }]));
    expect(ran).toEqual(kept.sort((a, b) => a.at - b.at));
  });
  fc.assert(property, propertySettings(100));
});

it('a step runs one timer, and none that is not yet due', () => {
  const agenda = new Agenda();
  const ran = [];
  for (const at of [5, 5, 6]) agenda.at(at, () => ran.push(at));
  expect([agenda.step(5), ran.length]).toEqual([true, 1]);
  expect([agenda.step(5), agenda.step(5), ran]).toEqual([true, false, [5, 5]]);
});
