import { expect, test } from 'vitest';
import { headline, judge, measured } from '../../../src/experiments/reproduce/verdicts.ts';

/** Each row is a defense, a speed, and for each seed the packets delivered of 100; null where none was sent. */
function verdictOn(rows, rule) {
  const outcomes = rows.map(([defense, speed, ...seeds]) => ({
    labels: new Map(Object.entries({ defense, speed })),
    results: seeds.map((delivered) => ({ sent: delivered === null ? 0 : 100, delivered })),
  }));
  const claim = { says: 'So.', experiment: 'e', measure: 'loss', where: { defense: ['a'] }, finding: 'Cause.' };
  return judge({ ...claim, ...rule }, () => outcomes);
}

test.each([
  [{ atMost: 25 }, 'reproduced'],
  [{ below: 25 }, 'not reproduced'],
  [{ below: 26 }, 'reproduced'],
  [{ atMost: 24 }, 'not reproduced'],
  [{ atLeast: 25 }, 'reproduced'],
  [{ above: 25 }, 'not reproduced'],
  [{ above: 24 }, 'reproduced'],
  [{ atLeast: 26 }, 'not reproduced'],
  [{ atLeast: 20, atMost: 30 }, 'reproduced'],
  [{ atLeast: 10, atMost: 20 }, 'not reproduced'],
])('a loss of 25 %% against %j is %s', (bounds, verdict) => {
  expect(verdictOn([['a', '1', 75, 75]], { expect: bounds })).toMatchObject({ verdict, tentative: false });
});

test('only a miss has a distance and an explanation', () => {
  const [hit, miss] = [30, 15].map((atMost) => verdictOn([['a', '1', 75, 75]], { expect: { atLeast: 5, atMost } }));
  expect([headline(hit), hit.why]).toEqual(['reproduced', undefined]);
  expect([headline(miss), miss.why]).toEqual(['not reproduced, by 10.0 points', 'Cause.']);
  expect(miss.rule).toBe('Loss (defense a) is at least 5 and at most 15 %');
});

test('a verdict is tentative if the interval crosses a bound, or there is one seed', () => {
  const on = (atMost, ...seeds) => headline(verdictOn([['a', '1', ...seeds]], { expect: { atMost } }));
  expect(on(30, 70, 75, 80)).toBe('reproduced (tentative)');
  expect(on(40, 70, 75, 80)).toBe('reproduced');
  expect(on(20, 70, 75, 80)).toBe('not reproduced, by 5.00 points (tentative)');
  expect(on(90, 75)).toBe('reproduced (tentative)');
});

test('comparisons are made seed by seed, so that a steady gap shows through unequal networks', () => {
  const rows = [
    ['a', '1', 90, 50, 20],
    ['b', '1', 80, 40, 10],
  ];
  const other = { defense: ['b'] };
  expect(measured(verdictOn(rows, { minus: other, expect: { below: 0 } }))).toBe('-10.0 ± 0.0 points');
  expect(headline(verdictOn(rows, { minus: other, expect: { below: 0 } }))).toBe('reproduced');
  expect(headline(verdictOn(rows, { minus: other, expect: { above: 0 } }))).toBe('not reproduced, by 10.0 points');
  expect(verdictOn(rows, { over: other, expect: { below: 100 } }).ours.mean).toBeCloseTo((50 + 250 / 3 + 800 / 9) / 3);
  expect(verdictOn(rows, { over: other, expect: { below: 50 } }).verdict).toBe('not reproduced');
});

test('under `each`, one bad case fails a claim that the mean would pass', () => {
  const rows = [
    ['a', '1', 100, 100],
    ['a', '20', 70, 70],
  ];
  expect(verdictOn(rows, { expect: { atMost: 20 } }).verdict).toBe('reproduced');
  expect(verdictOn(rows, { each: 'speed', expect: { atMost: 20 } })).toMatchObject({
    verdict: 'not reproduced',
    worst: 'speed 20',
    missedBy: 10,
  });
  expect(verdictOn(rows, { each: 'speed', expect: { atMost: 40 } }).verdict).toBe('reproduced');
});

test('runs with nothing to measure neither bear a claim out nor count as zero', () => {
  const rule = { expect: { atMost: 20 } };
  expect(verdictOn([['a', '1', null, null]], rule).verdict).toBe('not testable');
  expect(verdictOn([['b', '1', 100, 100]], rule).verdict).toBe('not testable');
  expect(verdictOn([['a', '1', null, 75]], rule).ours).toEqual({ count: 1, mean: 25 });
});
