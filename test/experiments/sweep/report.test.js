import { fileURLToPath } from 'node:url';
import { parseHTML } from 'linkedom';
import { expect, test } from 'vitest';
import { labelled } from '../../../src/base/input/source.ts';
import { csvLines } from '../../../src/experiments/results/csv.ts';
import { COLOURS, GREY } from '../../../src/experiments/results/report/charts.ts';
import { criticalT } from '../../../src/experiments/results/statistics.ts';
import { experimentFrom } from '../../../src/experiments/sweep/experiment.ts';
import { sweepReport } from '../../../src/experiments/sweep/report.ts';
import { readStored } from '../../../src/experiments/sweep/store.ts';
import { runsCsv, summaryCsv } from '../../../src/experiments/sweep/tables.ts';

const sample = await readStored(fileURLToPath(new URL('../../samples/sweep-results-1.jsonl', import.meta.url)));

/** An experiment in which every combination gave the sample's result, with each of these changes. */
function swept(written, changes = [{ deliveryRatio: 0.4 }, { deliveryRatio: 0.5 }, { deliveryRatio: 0.6 }]) {
  const value = { scenario: 'demo', seeds: changes.length, ...written };
  const experiment = experimentFrom(labelled('test', value), 'test.yaml');
  const results = changes.map((change) => ({ ...sample.runs[0].result, ...change }));
  return [experiment, experiment.combinations.map(({ labels }) => ({ labels, results }))];
}

const pageOf = (written) =>
  parseHTML(sweepReport(...swept({ ...written, report: { metrics: ['deliveryRatio'] } }))).document;

test('stored runs of version 1 are read', () => {
  expect(sample).toMatchObject({
    damaged: [],
    runs: [{ labels: { case: 'calm', 'radio.loss': '0%', defense: 'none' }, result: { sent: 10, delivered: 10 } }],
  });
});

test.each([
  [1, 12.706],
  [2, 4.303],
  [9, 2.262],
  [30, 2.042],
  [1000, 1.962],
])('with %i degrees of freedom, t is the tables’ %f', (freedom, t) => expect(criticalT(freedom)).toBeCloseTo(t, 3));

test('the summary has the mean and interval worked out on paper', () => {
  const row = summaryCsv(...swept({})).find((line) => line.startsWith('deliveryRatio'));
  const margin = (4.3027 * 0.1) / Math.sqrt(3);
  const expected = [3, 0.5, 0.5 - margin, 0.5 + margin];
  expect(row.split(',').slice(1).map(Number)).toEqual(expected.map((value) => expect.closeTo(value, 4)));
});

test('a run that delivered nothing has no delay, and does not lower the mean', () => {
  const given = swept({}, [{ delayMs: { mean: 8, p95: 9 } }, { delivered: 0, delayMs: { mean: 0, p95: 0 } }]);
  const [header, ...rows] = runsCsv(...given).map((line) => line.split(','));
  expect(rows.map((row) => row[header.indexOf('delayMs')])).toEqual(['8', '']);
  expect(summaryCsv(...given)).toContain('delayMs,1,8,,\r\n');
});

test.each([
  ['=1+1', "'=1+1"],
  ['@SUM(A1)', "'@SUM(A1)"],
  ['007', "'007"],
  ['1-2', "'1-2"],
  ['1e3', "'1e3"],
  ['MARCH1', "'MARCH1"],
  ['a,"b"', '"a,""b"""'],
  ['10%', '10%'],
  ['Köln', 'Köln'],
  [-1.5, '-1.5'],
])('the cell %j is written as %s', (cell, written) => {
  expect(csvLines([[cell]])).toEqual([`\ufeff${written}\r\n`]);
});

test('each series has a line and whiskers in its own colour, even if it is named like a colour', () => {
  const page = pageOf({ vary: { 'radio.range': [100, 200], defense: ['none', 'red'] } });
  const strokes = (mark) =>
    [...page.querySelectorAll(`[aria-label="${mark}"] > [stroke]`)].map((node) => node.getAttribute('stroke'));
  expect(strokes('line')).toEqual([COLOURS[0], COLOURS[1], GREY]);
  expect(strokes('rule')).toEqual([COLOURS[0], COLOURS[0], COLOURS[1], COLOURS[1]]);
  expect(page.querySelector('tbody').textContent).toContain('50.0 ± 24.8');
});

test('names stay text in a report, which fetches and runs nothing', () => {
  const name = '</title><script>x</script><img src=x>"&lt;';
  const page = pageOf({ title: name, cases: [{ label: name }, { label: 'b' }], vary: { defense: [name, 'none'] } });
  expect(page.querySelectorAll('script, img, link, [src], [href]')).toHaveLength(0);
  expect([page.querySelector('h1').textContent, page.querySelector('td').textContent]).toEqual([name, name]);
  expect(page.querySelectorAll('[aria-label="bar"] rect')).toHaveLength(4);
});
