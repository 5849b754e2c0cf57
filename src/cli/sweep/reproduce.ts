/** `meshward reproduce`: runs the papers' experiments, and judges their claims. */
import { join } from 'node:path';
import { writeWhole } from '../../base/files.ts';
import { flag, valued } from '../../base/input/flags.ts';
import { duration } from '../../base/input/quantities.ts';
import { text } from '../../base/input/schema.ts';
import { readyNames } from '../../base/package-file.ts';
import { readPaper } from '../../experiments/reproduce/paper.ts';
import { publish, reproductionOf } from '../../experiments/reproduce/reproduction.ts';
import { verdictsText } from '../../experiments/reproduce/tables.ts';
import { runsCsv } from '../../experiments/sweep/tables.ts';
import { loadRegistry, PLUGIN_FLAG } from '../../runtime/plugins/flag.ts';
import type { Command } from '../../runtime/usage/command.ts';
import { say } from '../progress.ts';
import { SEEDS_FLAG, seedsOf, sweepWithProgress, WORKERS_FLAG, workersOf } from './batch.ts';

export const reproduce: Command = {
  name: 'reproduce',
  describe: 'Run the papers’ own experiments, and judge their claims',
  positionals: { '[paper]': `A file, or one of ${readyNames('paper').join(', ')}; all by default` },
  flags: {
    quick: { type: 'boolean', describe: 'Fewer and shorter runs: a few minutes for all papers' },
    out: valued('The folder for the results; the default is reproduction, or reproduction-quick'),
    seeds: SEEDS_FLAG,
    duration: valued('The length of every run, in place of the paper’s'),
    workers: WORKERS_FLAG,
    ...PLUGIN_FLAG,
    json: { type: 'boolean', describe: 'A line of JSON for each paper, in place of the text' },
  },
  examples: {
    'meshward reproduce --quick': 'Every paper, in a few minutes',
    'meshward reproduce brrp --seeds 30': 'One paper in full; run it again to resume it',
  },
  async handler(flags) {
    const registry = await loadRegistry(flags);
    const [quick, seeds, workers] = [flags.quick === true, seedsOf(flags), workersOf(flags)];
    const durationMs = flag(flags, 'duration', duration);
    const out = flag(flags, 'out', text) ?? (quick ? 'reproduction-quick' : 'reproduction');
    const names = flags.paper === undefined ? readyNames('paper') : [String(flags.paper)];
    for (const paper of names.map((name) => readPaper(name, registry, { quick, seeds, durationMs }))) {
      const home = join(out, paper.name);
      const reproduction = await reproductionOf(paper, async (experiment, name) => {
        say(`${paper.name}: ${name}`);
        const folder = join(home, name);
        const outcomes = await sweepWithProgress(experiment, { folder, workers });
        writeWhole(join(folder, 'runs.csv'), runsCsv(experiment, outcomes));
        return outcomes;
      });
      await publish(reproduction, home);
      const report = join(home, 'report.html');
      const summary = { version: 1, paper: paper.name, quick, durationMs, report, verdicts: reproduction.verdicts };
      say(`The report is ${report}, beside its charts and CSV files.`);
      process.stdout.write(flags.json ? `${JSON.stringify(summary)}\n` : verdictsText(reproduction));
    }
  },
};
