/** Writes the matrix's CSV files, its summary, its heat map and its report. */
import { join } from 'node:path';
import { writeWhole } from '../../base/files.ts';
import type { Outcome } from '../sweep/runs.ts';
import { runsCsv, summaryCsv } from '../sweep/tables.ts';
import type { MatrixExperiment } from './experiment.ts';
import { type Matrix, matrixOf } from './matrix.ts';
import { DELIVERY } from './metric-tables.ts';
import { matrixCsv, summaryMarkdown } from './tables.ts';

export async function publish(
  experiment: MatrixExperiment,
  outcomes: readonly Outcome[],
  folder: string,
): Promise<Matrix> {
  const matrix = matrixOf(experiment, outcomes);
  writeWhole(join(folder, 'runs.csv'), runsCsv(experiment, outcomes));
  writeWhole(join(folder, 'summary.csv'), summaryCsv(experiment, outcomes));
  writeWhole(join(folder, 'matrix.csv'), matrixCsv(matrix));
  writeWhole(join(folder, 'summary.md'), [summaryMarkdown(matrix)]);
  const { heatMapOf, matrixReport } = await import('./report.ts');
  writeWhole(join(folder, 'matrix.svg'), [heatMapOf(matrix, DELIVERY).markup]);
  writeWhole(join(folder, 'report.html'), [matrixReport(matrix, experiment.title)]);
  return matrix;
}
