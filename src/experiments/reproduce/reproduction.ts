/** Runs a paper's experiments, works out its figures and verdicts, and writes them. */
import { join } from 'node:path';
import { writeWhole } from '../../base/files.ts';
import type { Experiment } from '../sweep/experiment.ts';
import type { Outcome } from '../sweep/runs.ts';
import { type Panel, panelsOf } from './figures.ts';
import type { Paper } from './paper.ts';
import type { Figure } from './schema.ts';
import { figuresCsv, verdictsCsv } from './tables.ts';
import { judge, type Verdict } from './verdicts.ts';

export interface RedrawnFigure {
  readonly name: string;
  readonly figure: Figure;
  readonly panels: readonly Panel[];
}

export interface Reproduction {
  readonly paper: Paper;
  readonly figures: readonly RedrawnFigure[];
  readonly verdicts: readonly Verdict[];
}

export async function reproductionOf(
  paper: Paper,
  run: (experiment: Experiment, name: string) => Promise<Outcome[]>,
): Promise<Reproduction> {
  const outcomes = new Map<string, Outcome[]>();
  for (const [name, experiment] of paper.experiments) outcomes.set(name, await run(experiment, name));
  const outcomesOf = (name: string) => outcomes.get(name) ?? [];
  return {
    paper,
    figures: Object.entries(paper.figures).map(([name, figure]) => ({
      name,
      figure,
      panels: panelsOf(figure, outcomesOf(figure.experiment)),
    })),
    verdicts: paper.claims.map((claim) => judge(claim, outcomesOf)),
  };
}

/** Writes a paper's CSV files, its charts and its report. */
export async function publish(reproduction: Reproduction, folder: string): Promise<void> {
  const { paper, figures } = reproduction;
  writeWhole(join(folder, 'figures.csv'), figuresCsv(reproduction));
  writeWhole(join(folder, 'verdicts.csv'), verdictsCsv(reproduction));
  const { chartOf, reportOf } = await import('./report.ts');
  for (const one of figures) writeWhole(join(folder, `${one.name}.svg`), [chartOf(one, paper.remark).markup]);
  writeWhole(join(folder, 'report.html'), [reportOf(reproduction)]);
}
