/** The numbers of a paper's figure: ours, and the published ones beside them. */
import { type Estimate, estimate } from '../results/statistics.ts';
import type { Outcome } from '../sweep/runs.ts';
import { MEASURES } from './measures.ts';
import { bySeed, select, split } from './samples.ts';
import type { Figure } from './schema.ts';

/** As `x`, the times at which the probes were read. */
export const TIME = 'time';

export interface ComparedValue {
  readonly ours?: Estimate;
  readonly published?: number;
}

export interface FigureLine {
  readonly name: string;
  readonly points: readonly (ComparedValue & { readonly x: number })[];
  /** The mean over all values of x. */
  readonly mean: ComparedValue;
}

export interface Panel {
  readonly caption: string;
  readonly lines: readonly FigureLine[];
}

export function panelsOf(figure: Figure, outcomes: readonly Outcome[]): Panel[] {
  const { series, panels, caption = '*' } = figure;
  return split(select(outcomes, figure.where), panels).map(([panel, inPanel]) => ({
    caption: panels ? caption.replace('*', () => panel) : '',
    lines: figure.measure.flatMap((key) =>
      split(inPanel, series).map(([label, inLine]): FigureLine => {
        const oursOf = (some: readonly Outcome[]) => estimate(bySeed(MEASURES[key], some));
        const published = figure.published?.[panel]?.[series ? label : key];
        const byX = typeof published === 'object' ? published : {};
        const points = (figure.x === TIME ? overTime(inLine) : split(inLine, figure.x)).map(([x, some]) => ({
          x: Number.parseFloat(x),
          ours: oursOf(some),
          published: byX[x],
        }));
        const mean = typeof published === 'number' ? published : estimate(points.map((one) => one.published))?.mean;
        return {
          name: series ? label : MEASURES[key].label,
          points,
          mean: figure.x === TIME ? {} : { ours: oursOf(inLine), published: mean },
        };
      }),
    ),
  }));
}

/** The outcomes as they stood at each reading. */
function overTime(outcomes: readonly Outcome[]): [string, Outcome[]][] {
  return (outcomes[0]?.results[0]?.readings ?? []).map(({ at }, index) => [
    String(at),
    outcomes.map(({ labels, results }) => ({
      labels,
      results: results.map((result) => ({ ...result, readings: result.readings?.slice(0, index + 1) })),
    })),
  ]);
}
