/** The runs of an experiment. Each is identified by a digest of all that decides its result. */
import { BadInput } from '../../base/errors.ts';
import type { Result } from '../../testbed/ledger/result.ts';
import { digestOf } from './digests.ts';
import { type Combination, describeLabels, type Experiment } from './experiment.ts';
import { pluginDigests, type Task } from './simulate.ts';

export interface Run {
  readonly combination: Combination;
  readonly seed: number;
  /** A digest of the probes, the plug-ins' code and the plan, with every setting and all that files gave. */
  readonly plan: string;
}

/** The results of one combination, in the order of the seeds. */
export interface Outcome {
  readonly labels: Combination['labels'];
  readonly results: readonly Result[];
}

export interface Shard {
  /** From 1. */
  readonly index: number;
  readonly count: number;
}

/** Runs are dealt out in turn, so that each shard gets its share of the slow ones. */
export function shardOf(run: number, count: number): number {
  return (run % count) + 1;
}

/** Checks every run, or else those of the shard and one of every combination. */
export function runsOf({ combinations, seeds }: Experiment, shard?: Shard, checked?: (count: number) => void): Run[] {
  const runs: Run[] = [];
  // Seed by seed, so that a mistake in the last combination shows at once.
  for (const [column, seed] of seeds.entries()) {
    for (const [row, combination] of combinations.entries()) {
      const index = row * seeds.length + column;
      if (!shard || shardOf(index, shard.count) === shard.index)
        runs[index] = { combination, seed, plan: digestOf(taskOf(combination, seed)) };
      else if (column === 0) taskOf(combination, seed);
      checked?.(column * combinations.length + row + 1);
    }
  }
  return runs.filter(Boolean);
}

export function taskOf(combination: Combination, seed: number): Task {
  try {
    const { registry, ...plan } = combination.plan(seed);
    const code = pluginDigests({ registry, ...plan });
    return { plan, probes: combination.probes, code: code.length > 0 ? code : undefined };
  } catch (error) {
    if (!(error instanceof BadInput)) throw error;
    throw new BadInput(`${error.message}\nIn the run with ${describeRun({ combination, seed })}.`);
  }
}

export function describeRun({ combination, seed }: Omit<Run, 'plan'>): string {
  return describeLabels([...combination.labels, ['seed', String(seed)]]);
}

export function outcomesOf(runs: readonly Run[], resultOf: (run: Run) => Result): Outcome[] {
  const outcomes = new Map<Combination, Result[]>(runs.map(({ combination }) => [combination, []]));
  for (const run of runs) outcomes.get(run.combination)?.push(resultOf(run));
  return [...outcomes].map(([{ labels }, results]) => ({ labels, results }));
}
