/** A reproduction for the terminal, and for spreadsheets. */
import { printable } from '../../base/errors.ts';
import { type CsvCell, csvLines, ESTIMATE_COLUMNS, estimateCells, significant } from '../results/csv.ts';
import type { Reproduction } from './reproduction.ts';
import { headline, measured } from './verdicts.ts';

const DIGITS = 6;

export function figuresCsv({ figures }: Reproduction): string[] {
  const rows = figures.flatMap(({ name: figure, panels }) =>
    panels.flatMap(({ caption, lines }) =>
      lines.flatMap(({ name, points, mean }) =>
        [...points, ...(mean.ours ? [{ ...mean, x: 'mean' }] : [])].map(({ x, ours, published }) => [
          ...[figure, caption, name, x],
          ...estimateCells(ours, DIGITS),
          significant(published, DIGITS),
        ]),
      ),
    ),
  );
  return csvLines([['figure', 'panel', 'series', 'x', ...ESTIMATE_COLUMNS, 'published'], ...rows]);
}

export function verdictsCsv({ verdicts }: Reproduction): string[] {
  const rows = verdicts.map((one) => [
    ...[one.claim, one.verdict, one.why],
    ...(one.verdict === 'not testable'
      ? new Array<CsvCell>(ESTIMATE_COLUMNS.length + 5).fill(undefined)
      : [
          one.tentative ? 'yes' : 'no',
          one.rule,
          one.worst,
          ...estimateCells(one.ours, DIGITS),
          one.unit,
          significant(one.missedBy, DIGITS),
        ]),
  ]);
  return csvLines([
    ['claim', 'verdict', 'why', 'tentative', 'rule', 'worst', ...ESTIMATE_COLUMNS, 'unit', 'missedBy'],
    ...rows,
  ]);
}

export function verdictsText({ paper, verdicts }: Reproduction): string {
  const lines = verdicts.flatMap((one) => [
    `  ${one.claim}`,
    `      ${headline(one)}: ${one.verdict === 'not testable' ? one.why : `ours is ${measured(one)}`}`,
  ]);
  return `${[`${paper.title}${paper.remark}`, ...lines].map(printable).join('\n')}\n\n`;
}
