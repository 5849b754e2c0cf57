/** Whether the runs bear a claim out. */
import { type Metric, unitOf } from '../results/metrics.ts';
import { type Estimate, estimate } from '../results/statistics.ts';
import type { Outcome } from '../sweep/runs.ts';
import { MEASURES } from './measures.ts';
import { bySeed, formatSample, select, split } from './samples.ts';
import type { Bounds, PaperClaim, TestedClaim, Where } from './schema.ts';

export const METHOD =
  'Each seed gives one value, the mean over the runs that the rule selects; a comparison is made seed by seed. ' +
  'A claim is reproduced if the mean of these values is within its bounds. A verdict is tentative if the 95 % ' +
  'interval reaches across a bound, or there is only one seed.';

export type Verdict = { readonly claim: string } & (
  | { readonly verdict: 'not testable'; readonly why: string }
  | {
      readonly verdict: 'reproduced' | 'not reproduced';
      readonly tentative: boolean;
      readonly rule: string;
      readonly ours: Estimate;
      readonly unit: string;
      /** For a claim with `each`, the case that fits worst. `ours` is that case's estimate. */
      readonly worst?: string;
      /** The distance from the nearest bound, in `unit`. */
      readonly missedBy?: number;
      /** What the file gives as the cause of a miss. */
      readonly why?: string;
    }
);

export function judge(claim: PaperClaim, outcomesOf: (experiment: string) => readonly Outcome[]): Verdict {
  if ('untestable' in claim) return { claim: claim.says, verdict: 'not testable', why: claim.untestable };
  const { says, expect, each, finding } = claim;
  const outcomes = outcomesOf(claim.experiment);
  const cases = split(select(outcomes, claim.where), each).flatMap(([label]) => {
    const ours = estimateFor(claim, outcomes, { ...claim.where, ...(each && { [each]: [label] }) });
    return ours ? [{ label, ours, miss: missOf(expect, ours.mean), firm: isFirm(expect, ours) }] : [];
  });
  const [worst] = cases.toSorted((a, b) => b.miss - a.miss);
  if (!worst) return { claim: says, verdict: 'not testable', why: 'None of these runs had it to measure.' };
  const failed = cases.filter(({ ours }) => !holds(expect, ours.mean));
  return {
    claim: says,
    verdict: failed.length > 0 ? 'not reproduced' : 'reproduced',
    tentative: failed.length > 0 ? !failed.some(({ firm }) => firm) : !cases.every(({ firm }) => firm),
    rule: ruleOf(claim),
    ours: worst.ours,
    unit: unitFor(claim),
    ...(each && { worst: `${each} ${worst.label}` }),
    ...(failed.length > 0 && { missedBy: worst.miss, why: finding }),
  };
}

function estimateFor({ measure, minus, over }: TestedClaim, outcomes: readonly Outcome[], where: Where) {
  const valuesAt = (changes?: Where) => bySeed(MEASURES[measure], select(outcomes, { ...where, ...changes }));
  if (!minus && !over) return estimate(valuesAt());
  const others = valuesAt(minus ?? over);
  const compared = valuesAt().map((own, seed) => {
    const other = others[seed];
    if (own === undefined || other === undefined) return undefined;
    return minus ? own - other : other === 0 ? undefined : (100 * own) / other;
  });
  return estimate(compared);
}

function holds({ above = -Infinity, atLeast = -Infinity, atMost = Infinity, below = Infinity }: Bounds, value: number) {
  return value > above && value >= atLeast && value <= atMost && value < below;
}

/** How far the value is outside the bounds. It is negative within them. */
function missOf({ above, atLeast, atMost, below }: Bounds, value: number): number {
  const under = [above, atLeast].map((bound = -Infinity) => bound - value);
  const over = [atMost, below].map((bound = Infinity) => value - bound);
  return Math.max(...under, ...over);
}

function isFirm(bounds: Bounds, { mean, margin }: Estimate): boolean {
  return margin !== undefined && margin <= Math.abs(missOf(bounds, mean));
}

function unitFor({ measure, minus, over }: TestedClaim): string {
  const unit = over ? '%' : unitOf(MEASURES[measure]);
  return minus && unit === '%' ? 'points' : unit;
}

const WORDS = { above: 'above', atLeast: 'at least', atMost: 'at most', below: 'below' };

function ruleOf(claim: TestedClaim): string {
  const { where, minus, over, each, expect } = claim;
  const { label }: Metric = MEASURES[claim.measure];
  const named = (picked: Where) =>
    Object.entries(picked)
      .map(([factor, labels]) => `${factor === 'case' ? '' : `${factor} `}${labels.join(' or ')}`)
      .join(', ');
  const bounds = Object.entries(expect).map(([key, bound]) => `${WORDS[key as keyof Bounds]} ${bound}`);
  return [
    label,
    where && `(${named(where)})`,
    minus && `minus that of (${named(minus)})`,
    over && `as a share of that of (${named(over)})`,
    `is ${bounds.join(' and ')}`,
    unitFor(claim),
    each && `for each ${each}`,
  ]
    .filter(Boolean)
    .join(' ');
}

/** Such as `not reproduced, by 3.10 points (tentative)`. */
export function headline(verdict: Verdict): string {
  if (verdict.verdict === 'not testable') return verdict.verdict;
  const { missedBy, unit, tentative } = verdict;
  const by = missedBy ? `, by ${formatSample({ mean: missedBy })} ${unit === '%' ? 'points' : unit}`.trimEnd() : '';
  return `${verdict.verdict}${by}${tentative ? ' (tentative)' : ''}`;
}

/** Such as `12.0 ± 3.1 %`. */
export function measured(verdict: Verdict): string {
  if (verdict.verdict === 'not testable') return '';
  const { ours, unit, worst } = verdict;
  return `${formatSample(ours)} ${unit}`.trimEnd() + (worst ? ` at worst (${worst})` : '');
}
