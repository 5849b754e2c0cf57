import { join } from 'node:path';
import { writeWhole } from '../../base/write-file.ts';
import type { Reproduction } from './reproduction.ts';
import { figuresCsv, verdictsCsv } from './tables.ts';

/** Writes a paper's CSV files, its charts and its report. */
export async function publish(reproduction: Reproduction, folder: string): Promise<void> {
  const { paper, figures } = reproduction;
  writeWhole(join(folder, 'figures.csv'), figuresCsv(reproduction));
  writeWhole(join(folder, 'verdicts.csv'), verdictsCsv(reproduction));
  const { chartOf, reportOf } = await import('./report.ts');
  for (const one of figures) writeWhole(join(folder, `${one.name}.svg`), [chartOf(one, paper.remark).markup]);
  writeWhole(join(folder, 'report.html'), [reportOf(reproduction)]);
}
