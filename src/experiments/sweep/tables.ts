/** A sweep's outcomes as tables: two for programs and spreadsheets, and one for the terminal. */
import { printable } from '../../base/errors.ts';
import { formatTable } from '../../base/formatting.ts';
import type { Result } from '../../testbed/ledger/result.ts';
import { type CsvCell, csvLines, ESTIMATE_COLUMNS, estimateCells } from '../results/csv.ts';
import { formatValue, METRIC_NAMES, METRICS, type Metric } from '../results/metrics.ts';
import { estimateOf } from '../results/statistics.ts';
import { CASE, type Experiment } from './experiment.ts';
import type { Outcome } from './runs.ts';

const DIGITS = 8;
const DECIMAL = /^-?(?:0|[1-9]\d{0,10})(?:\.\d+)?$/;

/** The mean and its margin, without the unit. */
export function formatEstimate(metric: Metric, results: readonly Result[]): string {
  const { mean, margin } = estimateOf(metric, results) ?? {};
  return formatValue(metric, mean, margin);
}

function namesOf({ factors }: Experiment): string[] {
  return factors.map(({ name }) => name);
}

/** A case's label is a name, whatever it looks like. */
function cellsOf({ labels }: Outcome): CsvCell[] {
  return [...labels].map(([name, label]) => (name !== CASE && DECIMAL.test(label) ? Number(label) : label));
}

/** A row for each run. */
export function runsCsv(experiment: Experiment, outcomes: readonly Outcome[]): string[] {
  const rows = outcomes.flatMap((outcome) =>
    outcome.results.map((result) => [
      ...cellsOf(outcome),
      result.seed,
      ...METRIC_NAMES.map((name) => METRICS[name].of(result)),
    ]),
  );
  return csvLines([[...namesOf(experiment), 'seed', ...METRIC_NAMES], ...rows]);
}

/** A row for each combination and metric. */
export function summaryCsv(experiment: Experiment, outcomes: readonly Outcome[]): string[] {
  const rows = outcomes.flatMap((outcome) =>
    METRIC_NAMES.map((name) => [
      ...cellsOf(outcome),
      name,
      ...estimateCells(estimateOf(METRICS[name], outcome.results), DIGITS),
    ]),
  );
  return csvLines([[...namesOf(experiment), 'metric', ...ESTIMATE_COLUMNS], ...rows]);
}

export function summaryTable(experiment: Experiment, outcomes: readonly Outcome[]): string {
  const names = namesOf(experiment);
  const rows = outcomes.map(({ labels, results }) => [
    ...[...labels.values()].map(printable),
    String(results.length),
    formatEstimate(METRICS.deliveryRatio, results),
    ...[METRICS.ceiling, METRICS.meanHops].map((metric) => formatValue(metric, estimateOf(metric, results)?.mean)),
    ...[METRICS.delayMs, METRICS.controlPackets].map((metric) => formatEstimate(metric, results)),
  ]);
  const header = [...names.map(printable), 'seeds', 'delivery %', 'ceiling %', 'hops', 'delay ms', 'control'];
  return formatTable([header, ...rows], [...names.keys()]);
}
