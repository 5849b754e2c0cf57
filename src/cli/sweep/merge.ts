import { merge as mergeShards } from '../../experiments/sweep/merge.ts';
import type { Command } from '../command.ts';
import { say } from '../progress.ts';
import { conclude, EXPERIMENT, EXPERIMENT_FLAGS, experimentOf } from './experiments.ts';

export const merge: Command = {
  command: 'merge <experiment> [shards..]',
  describe: 'Join the shards of a sweep; write CSV and a report',
  builder: (yargs) =>
    yargs
      .positional('experiment', EXPERIMENT)
      .positional('shards', { type: 'string', describe: 'Their files or folders; the default is the folder of --out' })
      .options(EXPERIMENT_FLAGS)
      .example('$0 merge black-holes', 'Join the shards that lie in black-holes-results')
      .example('$0 merge black-holes from-a/ from-b/ --out all', 'Join those that two machines have sent'),
  async handler(flags, registry) {
    const { experiment, folder } = experimentOf(flags, registry);
    const given = (flags.shards ?? []) as string[];
    await conclude(
      experiment,
      await mergeShards(experiment, given.length > 0 ? given : [folder], { folder, say }),
      folder,
    );
  },
};
