/** The figures of the matrix: a cell for each attack and defense, and each defense's summary over all attacks. */
import { isHostile } from '../../runtime/node/choices.ts';
import { round } from '../../testbed/ledger/result.ts';
import { METRICS, type MetricName } from '../results/metrics.ts';
import { estimate, estimateOf } from '../results/statistics.ts';
import type { Outcome } from '../sweep/runs.ts';
import { isFlood, type MatrixExperiment } from './experiment.ts';
import type { AttackRow } from './variants.ts';

/** A defense withstands an attack if it delivers this share of the ceiling. */
export const WITHSTANDS = 0.9;

export const MEASURED = [
  'deliveryRatio',
  'ceiling',
  'delayMs',
  'controlBytes',
  'falsePositives',
] as const satisfies MetricName[];
export type Measured = (typeof MEASURED)[number];

/** Means over the seeds. One is absent if no run had anything to measure. */
export interface MatrixCell extends Readonly<Partial<Record<Measured, number>>> {
  readonly attack: string;
  readonly defense: string;
  /** At most 1: attackers that relay can lift delivery above the ceiling, and that must not offset a defeat. */
  readonly ofCeiling?: number;
  readonly withstands: boolean;
}

export interface Worst {
  readonly attack: string;
  readonly ofCeiling: number;
}

/** Over the attacks whose ceiling is above 0. `none` is no attack. */
export interface DefenseSummary {
  readonly defense: string;
  readonly attacks: number;
  readonly withstood: number;
  readonly mean?: number;
  readonly worst?: Worst;
  /** Only if a flood was run, beside other attacks. */
  readonly worstButFlood?: Worst;
}

export interface Matrix {
  readonly method: readonly string[];
  readonly seeds: readonly number[];
  readonly attacks: readonly string[];
  readonly defenses: readonly string[];
  /** Attack by attack. A cell that would only repeat another is left out. */
  readonly cells: readonly MatrixCell[];
  /** The best first. */
  readonly summary: readonly DefenseSummary[];
}

export function matrixOf({ method, seeds, rows, defenses }: MatrixExperiment, outcomes: readonly Outcome[]): Matrix {
  const cells = outcomes.map(cellOf);
  const summary = [...defenses.keys()]
    .map((defense) => summaryOf(defense, cells, rows))
    .sort((a, b) => b.withstood - a.withstood || (b.mean ?? 0) - (a.mean ?? 0));
  return { method, seeds, attacks: rows.map(({ label }) => label), defenses: [...defenses.keys()], cells, summary };
}

function cellOf({ labels, results }: Outcome): MatrixCell {
  const means: Partial<Record<Measured, number>> = Object.fromEntries(
    MEASURED.map((name) => [name, tidy(estimateOf(METRICS[name], results)?.mean)]),
  );
  const { deliveryRatio = 0, ceiling } = means;
  const ofCeiling = ceiling ? tidy(Math.min(1, deliveryRatio / ceiling)) : undefined;
  const [attack = '', defense = ''] = [labels.get('attack'), labels.get('defense')];
  return { attack, defense, ...means, ofCeiling, withstands: (ofCeiling ?? 0) >= WITHSTANDS };
}

function summaryOf(defense: string, cells: readonly MatrixCell[], rows: readonly AttackRow[]): DefenseSummary {
  const scores = rows
    .flatMap(({ label, attack, group }) => {
      const { ofCeiling } = cells.find((cell) => cell.attack === label && cell.defense === defense) ?? {};
      return ofCeiling === undefined || !isHostile(attack) ? [] : { label, group, ofCeiling, floods: isFlood(attack) };
    })
    .sort((a, b) => a.ofCeiling - b.ofCeiling)
    // Only the worst variant of an attack counts, so that all defenses are judged on the same number of attacks.
    .filter((score, _, all) => score === all.find(({ group }) => group === score.group));
  const worstOf = ([worst]: typeof scores) => worst && { attack: worst.label, ofCeiling: worst.ofCeiling };
  const others = scores.filter(({ floods }) => !floods);
  return {
    defense,
    attacks: scores.length,
    withstood: scores.filter(({ ofCeiling }) => ofCeiling >= WITHSTANDS).length,
    mean: tidy(estimate(scores.map(({ ofCeiling }) => ofCeiling))?.mean),
    worst: worstOf(scores),
    worstButFlood: others.length < scores.length ? worstOf(others) : undefined,
  };
}

function tidy(value: number | undefined): number | undefined {
  return value && round(value, 6);
}
