/** Picks values out of a sweep's outcomes. The seed is the sample: runs that share one share their network. */
import { type Metric, shown } from '../results/metrics.ts';
import { type Estimate, estimate } from '../results/statistics.ts';
import type { Outcome } from '../sweep/runs.ts';
import type { Where } from './schema.ts';

export function select(outcomes: readonly Outcome[], where: Where = {}): Outcome[] {
  return outcomes.filter(({ labels }) =>
    Object.entries(where).every(([factor, taken]) => taken.includes(labels.get(factor) ?? '')),
  );
}

/** The outcomes for each label of a factor, in order. Without a factor, all of them as `all`. */
export function split(outcomes: readonly Outcome[], factor?: string): [label: string, outcomes: Outcome[]][] {
  if (!factor) return [['all', [...outcomes]]];
  const labels = new Set(outcomes.map(({ labels }) => labels.get(factor) ?? ''));
  return [...labels].map((label) => [label, select(outcomes, { [factor]: [label] })]);
}

/** For each seed, the mean over the outcomes that had something to measure, in the unit that people see. */
export function bySeed(measure: Metric, outcomes: readonly Outcome[]): (number | undefined)[] {
  return (outcomes[0]?.results ?? []).map((_, seed) => {
    const mean = estimate(outcomes.map(({ results }) => results[seed] && measure.of(results[seed])))?.mean;
    return mean && shown(measure, mean);
  });
}

/** Three digits, but none past the thousandth. A margin has the decimals of its mean. */
export function formatSample({ mean, margin }: Pick<Estimate, 'mean' | 'margin'>): string {
  const size = Math.max(Math.abs(mean), margin ?? 0);
  const decimals = size >= 1000 || size === 0 ? 0 : size >= 10 ? 1 : size >= 1 ? 2 : 3;
  return [mean, margin].flatMap((part) => part?.toFixed(decimals) ?? []).join(' ± ');
}
