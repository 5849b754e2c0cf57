/** The matrix for the terminal, for a README and for a spreadsheet. */
import { printable } from '../../base/errors.ts';
import { formatTable } from '../../base/formatting.ts';
import { csvLines } from '../results/csv.ts';
import { type Matrix, MEASURED } from './matrix.ts';
import { DELIVERY, METRIC_TABLES, type MetricTable, rowsOf, SUMMARY_KEY, summaryRows } from './metric-tables.ts';

const TERMINAL_COLUMNS = 100;

type Column = readonly string[];

/** A long name breaks after each hyphen and colon. */
export function linesOf(name: string): string[] {
  return name.split(/(?<=[-:])/);
}

export function matrixText(matrix: Matrix): string {
  const tables = METRIC_TABLES.map((metricTable) => `${metricTable.title}\n${tableOf(matrix, metricTable)}`);
  const summary = formatTable(
    summaryRows(matrix).map((row) => row.map(printable)),
    [0, 3, 4],
  );
  return [...tables, `${[...matrix.method.map(printable), SUMMARY_KEY].join('\n')}\n\n${summary}`].join('\n');
}

/** Defenses that do not fit go on in another table. */
function tableOf(matrix: Matrix, metricTable: MetricTable): string {
  const rows = rowsOf(matrix);
  const stub: Column[] = [['attack', ...matrix.attacks.map(printable)]];
  if (metricTable === DELIVERY) stub.push(['ceiling', ...rows.map(({ ceiling }) => ceiling)]);
  const parts: Column[][] = [];
  for (const defense of matrix.defenses) {
    const own = rows.map(({ cells }) => cells.find((cell) => cell.defense === defense));
    const column = [...linesOf(printable(defense)), ...own.map((cell) => (cell ? metricTable.text(cell) : ''))];
    const last = parts.at(-1);
    if (last && fits([...last, column], 1)) last.push(column);
    else parts.push([...stub, column]);
  }
  return parts.map(layOut).join('\n');
}

function fits(columns: readonly Column[], gap: number): boolean {
  const widths = columns.map((column) => Math.max(...column.map(({ length }) => length)));
  return widths.reduce((sum, width) => sum + gap + width) <= TERMINAL_COLUMNS;
}

/** The columns end on one line, however many lines their names take. */
function layOut(columns: readonly Column[]): string {
  const height = Math.max(...columns.map(({ length }) => length));
  const rows = Array.from({ length: height }, (_, line) => columns.map((column) => column.at(line - height) ?? ''));
  return formatTable(rows, [0], fits(columns, 2) ? 2 : 1);
}

export function summaryMarkdown(matrix: Matrix): string {
  const escaped = (text: string) => printable(text.trim()).replace(/[\\`*_[\]<>|&~]/g, '\\$&');
  const line = (cells: readonly string[]) => `| ${cells.map(escaped).join(' | ')} |\n`;
  const [header, ...rows] = summaryRows(matrix);
  const rule = `|${header.map((_, column) => (column === 1 || column === 2 ? '--:' : '---')).join('|')}|\n`;
  return [
    line(header),
    rule,
    ...rows.map(line),
    '\n',
    ...[SUMMARY_KEY, ...matrix.method].map((text) => `${escaped(text)}\n`),
  ].join('');
}

/** A row for each cell. */
export function matrixCsv({ cells }: Matrix): string[] {
  const keys = ['attack', 'defense', ...MEASURED, 'ofCeiling'] as const;
  const rows = cells.map((cell) => [...keys.map((key) => cell[key]), Number(cell.withstands)]);
  return csvLines([[...keys, 'withstands'], ...rows]);
}
