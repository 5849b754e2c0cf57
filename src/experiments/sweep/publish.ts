import { join } from 'node:path';
import { writeWhole } from '../../base/write-file.ts';
import type { Experiment } from './experiment.ts';
import type { Outcome } from './runs.ts';
import { runsCsv, summaryCsv } from './tables.ts';

/** Writes a whole sweep's CSV files and its report. */
export async function publish(experiment: Experiment, outcomes: readonly Outcome[], folder: string): Promise<void> {
  writeWhole(join(folder, 'runs.csv'), runsCsv(experiment, outcomes));
  writeWhole(join(folder, 'summary.csv'), summaryCsv(experiment, outcomes));
  const { sweepReport } = await import('./report.ts');
  writeWhole(join(folder, 'report.html'), [sweepReport(experiment, outcomes)]);
}
