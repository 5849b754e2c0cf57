import { flag, valued } from '../../base/input/flags.ts';
import { scalar } from '../../base/input/schema.ts';
import type { Shard } from '../../experiments/sweep/runs.ts';
import { MAX_RUNS } from '../../experiments/sweep/schema.ts';
import { loadRegistry } from '../../runtime/plugins/flag.ts';
import type { Command } from '../../runtime/usage/command.ts';
import { say } from '../progress.ts';
import { sweepInView, WORKERS_FLAG, workersOf } from './batch.ts';
import { conclude, EXPERIMENT, EXPERIMENT_FLAGS, experimentOf } from './experiments.ts';

const shardSchema = scalar(
  `K/N such as 1/4, with K from 1 to N, and N at most ${MAX_RUNS}`,
  (text): Shard | undefined => {
    const [index = 0, count = 0] = /^(\d+)\s*\/\s*(\d+)$/.exec(text)?.slice(1).map(Number) ?? [];
    return index >= 1 && index <= count && count <= MAX_RUNS ? { index, count } : undefined;
  },
);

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
    const registry = await loadRegistry(flags);
    const workers = workersOf(flags);
    const shard = flag(flags, 'shard', shardSchema);
    const { experiment, folder } = experimentOf(flags, registry);
    const outcomes = await sweepInView(experiment, { folder, workers, shard });
    if (!shard) return conclude(experiment, outcomes, folder);
    say(`Shard ${shard.index}/${shard.count} is done, in ${folder}. When all are, run \`meshward merge\`.`);
  },
};
