/** The matrix's heat maps and its page. Load it with `import()`, since the plotting library is slow to load. */
import { heatMap } from '../results/report/heat-map.ts';
import { type Html, html, note, page, section, table } from '../results/report/page.ts';
import type { Matrix, MatrixCell } from './matrix.ts';
import { DELIVERY, METRIC_TABLES, type MetricTable, rowsOf, SUMMARY_KEY, summaryRows } from './metric-tables.ts';
import { linesOf } from './tables.ts';

const CEILING = 'ceiling';

export function heatMapOf(matrix: Matrix, metricTable: MetricTable): Html {
  const delivery = metricTable === DELIVERY;
  const depthOf = delivery
    ? ({ ofCeiling }: MatrixCell) => ofCeiling && ofCeiling ** 2
    : costScale(matrix, metricTable);
  const tiles = rowsOf(matrix).flatMap(({ attack: row, ceiling, cells }) => [
    ...(delivery ? [{ row, column: CEILING, text: ceiling, tip: `The ceiling under ${row}: ${ceiling}` }] : []),
    ...cells.map((cell) => ({
      row,
      column: cell.defense,
      text: metricTable.text(cell),
      depth: depthOf(cell),
      tip: `${cell.defense} against ${row}: ${metricTable.text(cell)}`,
    })),
  ]);
  return heatMap({
    title: metricTable.title,
    rows: matrix.attacks,
    columns: delivery ? [CEILING, ...matrix.defenses] : matrix.defenses,
    linesOf,
    tiles,
    colour: delivery ? '#08519c' : '#a63603',
    notes: delivery
      ? ['Attacks in rows, defenses in columns. The darker, the nearer to the ceiling.', ...matrix.method]
      : ['The darker, the more, on a logarithmic scale.'],
  });
}

/** Logarithmic, or a flood would leave every other row white. */
function costScale({ cells }: Matrix, { metric }: MetricTable): (cell: MatrixCell) => number | undefined {
  const values = cells.flatMap((cell) => cell[metric] ?? []);
  const [low, high] = [Math.log1p(Math.min(...values)), Math.log1p(Math.max(...values))];
  return ({ [metric]: value }) => value && (Math.log1p(value) - low) / Math.max(1, high - low);
}

export function matrixReport(matrix: Matrix, title: string): string {
  const [header, ...rows] = summaryRows(matrix);
  return page(
    title,
    html`<p>${matrix.method.join(' ')}</p>`,
    note('The ceiling is the share of packets for which a path of honest nodes existed when they were sent.'),
    section('Summary', note(SUMMARY_KEY), table(header, rows, header.length)),
    section('Delivery', heatMapOf(matrix, DELIVERY)),
    section(
      'Costs',
      note('Read them beside delivery: a defense that delivers only the easy packets has a short delay.'),
      METRIC_TABLES.filter((metricTable) => metricTable !== DELIVERY).map((metricTable) =>
        heatMapOf(matrix, metricTable),
      ),
    ),
  );
}
