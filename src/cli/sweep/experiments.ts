/** What `sweep` and `merge` have in common: the experiment, its folder, and how they end. */

import { join } from 'node:path';
import { type Flags, flag, valued } from '../../base/input/flags.ts';
import { text } from '../../base/input/schema.ts';
import { type Experiment, readExperiment } from '../../experiments/sweep/experiment.ts';
import { publish } from '../../experiments/sweep/publish.ts';
import type { Outcome } from '../../experiments/sweep/runs.ts';
import { summaryTable } from '../../experiments/sweep/tables.ts';
import { PLUGIN_FLAG } from '../../runtime/plugins/flag.ts';
import type { Registry } from '../../runtime/plugins/registry.ts';
import { say } from '../progress.ts';
import { SEEDS_FLAG, seedsOf } from './batch.ts';

export const EXPERIMENT = 'A file, or the name of a ready experiment';

export const EXPERIMENT_FLAGS = {
  out: valued('The folder for the results; the default is NAME-results'),
  seeds: SEEDS_FLAG,
  ...PLUGIN_FLAG,
};

export function experimentOf(flags: Flags, registry: Registry): { experiment: Experiment; folder: string } {
  const experiment = readExperiment(String(flags.experiment), registry, seedsOf(flags));
  return { experiment, folder: flag(flags, 'out', text) ?? `${experiment.name}-results` };
}

export async function conclude(experiment: Experiment, outcomes: readonly Outcome[], folder: string): Promise<void> {
  await publish(experiment, outcomes, folder);
  process.stdout.write(summaryTable(experiment, outcomes));
  say(`The report is ${join(folder, 'report.html')}, beside runs.csv, summary.csv and results.jsonl.`);
}
