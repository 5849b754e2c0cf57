/** What a paper's experiments gave. */
import type { Experiment } from '../sweep/experiment.ts';
import type { Outcome } from '../sweep/runs.ts';
import { type Panel, panelsOf } from './figures.ts';
import type { Paper } from './paper.ts';
import type { Figure } from './schema.ts';
import { judge, type Verdict } from './verdicts.ts';

export interface Redrawn {
  readonly name: string;
  readonly figure: Figure;
  readonly panels: readonly Panel[];
}

export interface Reproduction {
  readonly paper: Paper;
  readonly figures: readonly Redrawn[];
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
