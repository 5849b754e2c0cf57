/** `meshward sweep` runs an experiment or a shard of it, and `meshward merge` joins the shards. */
import { join } from 'node:path';
import { type Flags, flag, valued } from '../../base/input/flags.ts';
import { scalar, text } from '../../base/input/schema.ts';
import { type Experiment, readExperiment } from '../../experiments/sweep/experiment.ts';
import { merge as mergeShards } from '../../experiments/sweep/merge.ts';
import type { Outcome, Shard } from '../../experiments/sweep/runs.ts';
import { MAX_RUNS } from '../../experiments/sweep/schema.ts';
import { publish } from '../../experiments/sweep/sweep.ts';
import { summaryTable } from '../../experiments/sweep/tables.ts';
import { loadRegistry, PLUGIN_FLAG } from '../../runtime/plugins/flag.ts';
import type { Command } from '../../runtime/usage/command.ts';
import { say } from '../progress.ts';
import { SEEDS_FLAG, seedsOf, sweepWithProgress, WORKERS_FLAG, workersOf } from './batch.ts';

const shardSchema = scalar(
  `K/N such as 1/4, with K from 1 to N, and N at most ${MAX_RUNS}`,
  (text): Shard | undefined => {
    const [index = 0, count = 0] = /^(\d+)\s*\/\s*(\d+)$/.exec(text)?.slice(1).map(Number) ?? [];
    return index >= 1 && index <= count && count <= MAX_RUNS ? { index, count } : undefined;
  },
);

const EXPERIMENT = 'A file, or the name of a ready experiment';

const EXPERIMENT_FLAGS = {
  out: valued('The folder for the results; the default is NAME-results'),
  seeds: SEEDS_FLAG,
  ...PLUGIN_FLAG,
};

async function experimentOf(flags: Flags): Promise<{ experiment: Experiment; folder: string }> {
  const experiment = readExperiment(String(flags.experiment), await loadRegistry(flags), seedsOf(flags));
  return { experiment, folder: flag(flags, 'out', text) ?? `${experiment.name}-results` };
}

async function publishAndPrint(experiment: Experiment, outcomes: readonly Outcome[], folder: string): Promise<void> {
  await publish(experiment, outcomes, folder);
  process.stdout.write(summaryTable(experiment, outcomes));
  say(`The report is ${join(folder, 'report.html')}, beside runs.csv, summary.csv and results.jsonl.`);
}

export const sweep: Command = {
  name: 'sweep',
  describe: 'Simulate many settings over many seeds; write CSV and a report',
  positionals: { '<experiment>': EXPERIMENT },
  flags: {
    ...EXPERIMENT_FLAGS,
    workers: WORKERS_FLAG,
    shard: valued('K/N: run only the Kth of N parts, for `meshward merge`'),
  },
  examples: {
    'meshward sweep black-holes': 'A ready experiment; run it again to resume it',
    'meshward sweep black-holes --shard 2/8': 'This machine’s part, as the second of eight',
  },
  // It needs no handler for Ctrl-C: each run is on disk once it ends, and the threads end with the process.
  async handler(flags) {
    const workers = workersOf(flags);
    const shard = flag(flags, 'shard', shardSchema);
    const { experiment, folder } = await experimentOf(flags);
    const outcomes = await sweepWithProgress(experiment, { folder, workers, shard });
    if (!shard) return publishAndPrint(experiment, outcomes, folder);
    say(`Shard ${shard.index}/${shard.count} is done, in ${folder}. When all are, run \`meshward merge\`.`);
  },
};

export const merge: Command = {
  name: 'merge',
  describe: 'Join the shards of a sweep; write CSV and a report',
  positionals: {
    '<experiment>': EXPERIMENT,
    '[shards..]': 'Their files or folders; the default is the folder of --out',
  },
  flags: EXPERIMENT_FLAGS,
  examples: {
    'meshward merge black-holes': 'Join the shards that lie in black-holes-results',
    'meshward merge black-holes from-a/ from-b/ --out all': 'Join those that two machines have sent',
  },
  async handler(flags) {
    const { experiment, folder } = await experimentOf(flags);
    const given = (flags.shards ?? []) as string[];
    const outcomes = await mergeShards(experiment, given.length > 0 ? given : [folder], { folder, say });
    await publishAndPrint(experiment, outcomes, folder);
  },
};
