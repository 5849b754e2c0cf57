import { merge as mergeShards } from '../../experiments/sweep/merge.ts';
import { loadRegistry } from '../../runtime/plugins/flag.ts';
import type { Command } from '../../runtime/usage/command.ts';
import { say } from '../progress.ts';
import { conclude, EXPERIMENT, EXPERIMENT_FLAGS, experimentOf } from './experiments.ts';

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
    const registry = await loadRegistry(flags);
    const { experiment, folder } = experimentOf(flags, registry);
    const given = (flags.shards ?? []) as string[];
    await conclude(
      experiment,
      await mergeShards(experiment, given.length > 0 ? given : [folder], { folder, say }),
      folder,
    );
  },
};
