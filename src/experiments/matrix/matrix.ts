/** The figures of the matrix: a cell for each attack and defense, and each defense's standing over all attacks. */
import { isHostile } from '../../runtime/node/choices.ts';
import { round } from '../../testbed/ledger/result.ts';
import { METRICS, type MetricName } from '../results/metrics.ts';
import { estimate, estimateOf } from '../results/statistics.ts';
import type { Outcome } from '../sweep/runs.ts';
import { type MatrixExperiment, takesAirtime } from './experiment.ts';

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
  /** Attack by attack. */
  readonly cells: readonly MatrixCell[];
  /** The best first. */
  readonly summary: readonly DefenseSummary[];
}

export function matrixOf({ method, seeds, attacks, defenses }: MatrixExperiment, outcomes: readonly Outcome[]): Matrix {
  const cells = outcomes.map(cellOf);
  const summary = [...defenses.keys()]
    .map((defense) => standingOf(defense, cells, attacks))
    .sort((a, b) => b.withstood - a.withstood || (b.mean ?? 0) - (a.mean ?? 0));
  return { method, seeds, attacks: [...attacks.keys()], defenses: [...defenses.keys()], cells, summary };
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

function standingOf(
  defense: string,
  cells: readonly MatrixCell[],
  attacks: MatrixExperiment['attacks'],
): DefenseSummary {
  const trials = cells.flatMap(({ attack, ofCeiling, withstands, ...cell }) => {
    const choice = attacks.get(attack);
    if (cell.defense !== defense || ofCeiling === undefined || !isHostile(choice)) return [];
    return [{ score: { attack, ofCeiling }, withstands, floods: takesAirtime(choice) }];
  });
  const worstOf = (some: typeof trials) => some.map(({ score }) => score).sort((a, b) => a.ofCeiling - b.ofCeiling)[0];
  const others = trials.filter(({ floods }) => !floods);
  return {
    defense,
    attacks: trials.length,
    withstood: trials.filter(({ withstands }) => withstands).length,
    mean: tidy(estimate(trials.map(({ score }) => score.ofCeiling))?.mean),
    worst: worstOf(trials),
    worstButFlood: others.length < trials.length ? worstOf(others) : undefined,
  };
}

function tidy(value: number | undefined): number | undefined {
  return value && round(value, 6);
}
