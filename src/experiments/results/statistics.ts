/** Means over seeds, and how far they can be trusted. */
import type { Result } from '../../testbed/ledger/result.ts';
import type { Metric } from './metrics.ts';

const CONFIDENCE = 0.95;

export interface Estimate {
  readonly count: number;
  readonly mean: number;
  /** Half the width of the 95 % confidence interval. A single value has none. */
  readonly margin?: number;
}

/** Over the samples that have a value. */
export function estimate(samples: readonly (number | undefined)[]): Estimate | undefined {
  const values = samples.filter((value) => value !== undefined);
  const count = values.length;
  if (count === 0) return undefined;
  const mean = values.reduce((sum, value) => sum + value, 0) / count;
  if (count === 1) return { count, mean };
  const variance = values.reduce((sum, value) => sum + (value - mean) ** 2, 0) / (count - 1);
  return { count, mean, margin: criticalT(count - 1) * Math.sqrt(variance / count) };
}

/** Over the runs that had something to measure. */
export function estimateOf(metric: Metric, results: readonly Result[]): Estimate | undefined {
  return estimate(results.map((result) => metric.of(result)));
}

/** The t within which Student's distribution has 95 % of its weight, found by bisection. */
export function criticalT(freedom: number): number {
  let [low, high] = [0, Math.PI / 2];
  while (high - low > 1e-13) {
    const middle = (low + high) / 2;
    if (weightWithin(middle, freedom) < CONFIDENCE) low = middle;
    else high = middle;
  }
  return Math.sqrt(freedom) * Math.tan(low);
}

/** P(|T| < √ν tan θ). For a whole ν it is a finite series in cos θ. */
function weightWithin(theta: number, freedom: number): number {
  const [odd, cos] = [freedom % 2, Math.cos(theta)];
  let sum = 0;
  for (let power = odd, term = odd ? cos : 1; power <= freedom - 2; power += 2) {
    sum += term;
    term *= (cos * cos * (power + 1)) / (power + 2);
  }
  return odd ? (2 / Math.PI) * (theta + Math.sin(theta) * sum) : Math.sin(theta) * sum;
}
