/** Simulates the runs of an experiment that are not stored yet, and writes the files of results. */
import { join } from 'node:path';
import { causeOf, Failure } from '../../base/errors.ts';
import { writeWhole } from '../../base/files.ts';
import { plural } from '../../base/formatting.ts';
import type { Result } from '../../testbed/ledger/result.ts';
import { digestOf, simulatorDigest } from './digests.ts';
import type { Experiment } from './experiment.ts';
import { inPool, type PoolOptions } from './pool.ts';
import { describeRun, type Outcome, outcomesOf, type Run, runsOf, type Shard, taskOf } from './runs.ts';
import { filesIn, readStored, Store, stored } from './store.ts';
import { runsCsv, summaryCsv } from './tables.ts';

export interface SweepProgress {
  readonly phase: 'checking' | 'running';
  readonly done: number;
  readonly total: number;
}

export interface SweepOptions extends PoolOptions {
  /** Where finished runs are kept, and looked for. */
  readonly folder: string;
  readonly shard?: Shard;
  progress?(state: SweepProgress): void;
  /** Takes notes for the user, such as which stored runs were reused. */
  say?(text: string): void;
}

/** What `meshward sim` would remark on, in the first combination and the last. */
function notesOn({ combinations, seeds: [seed = 1] }: Experiment): Set<string> {
  const notes = new Set<string>();
  const plans = [...new Set([combinations[0], combinations.at(-1)])].map((one) =>
    one?.plan(seed, (text) => notes.add(text)),
  );
  if (plans.every((plan) => plan?.flows.length === 0))
    notes.add('Nobody sends. Add flows, as in `set: { flows: 10 }`.');
  return notes;
}

/** With a shard, the outcomes hold its runs alone. */
export async function sweep(experiment: Experiment, options: SweepOptions): Promise<Outcome[]> {
  const { folder, shard, progress, say } = options;
  const all = experiment.combinations.length * experiment.seeds.length;
  const runs = runsOf(experiment, shard, (done) => progress?.({ phase: 'checking', done, total: all }));
  for (const text of notesOn(experiment)) say?.(text);
  const simulator = simulatorDigest();
  const store = new Store(folder, shard);
  // Combinations that come to the same plan, as any attack does without attackers, are run once.
  const lacking = new Map(runs.map((run) => [run.plan, run]));
  if (lacking.size < runs.length)
    say?.(`Only ${lacking.size} of the ${runs.length} runs differ; each is simulated once.`);
  const results = new Map<string, Result>();
  for (const path of filesIn(folder)) {
    const { file, runs: found, damaged } = await readStored(path);
    let unused = 0;
    for (const run of found) {
      if (run.simulator === simulator && lacking.delete(run.plan)) results.set(run.plan, run.result);
      else if (run.simulator !== simulator || !results.has(run.plan)) unused++;
    }
    if (file !== store.file && file !== store.journal) continue;
    if (damaged.length > 0) say?.(`${file}:${damaged[0]}: passing over ${plural(damaged.length, 'damaged line')}.`);
    if (unused > 0) say?.(`${file}: setting aside ${plural(unused, 'run')} of other settings, files or code.`);
  }
  const reused = runs.filter(({ plan }) => results.has(plan)).length;
  if (reused > 0) say?.(`Reusing ${reused} of ${plural(runs.length, 'run')}.`);

  const total = lacking.size;
  progress?.({ phase: 'running', done: 0, total });
  await inPool(
    experiment.registry,
    [...lacking.values()],
    async (run, simulate) => {
      const task = taskOf(run.combination, run.seed);
      if (digestOf(task) !== run.plan)
        throw new Failure('a file of the scenario changed during the sweep; start it again');
      const result = await simulate(task).catch((error) => {
        throw new Failure(`the run with ${describeRun(run)} failed: ${causeOf(error)}`);
      });
      store.append([stored(run, simulator, result)]);
      results.set(run.plan, result);
      lacking.delete(run.plan);
      progress?.({ phase: 'running', done: total - lacking.size, total });
    },
    options,
  );
  const resultOf = ({ plan }: Run) => results.get(plan) as Result;
  await store.finish(runs.map((run) => stored(run, simulator, resultOf(run))));
  return outcomesOf(runs, resultOf);
}

/** Writes a whole sweep's CSV files and its report. */
export async function publish(experiment: Experiment, outcomes: readonly Outcome[], folder: string): Promise<void> {
  writeWhole(join(folder, 'runs.csv'), runsCsv(experiment, outcomes));
  writeWhole(join(folder, 'summary.csv'), summaryCsv(experiment, outcomes));
  const { sweepReport } = await import('./report.ts');
  writeWhole(join(folder, 'report.html'), [sweepReport(experiment, outcomes)]);
}
