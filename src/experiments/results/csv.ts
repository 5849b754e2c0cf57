/** CSV (RFC 4180) in which text stays text when a spreadsheet opens it. */
import type { Estimate } from './statistics.ts';

export type CsvCell = string | number | undefined;

/** Without it, Excel takes UTF-8 for a legacy code page. */
const BYTE_ORDER_MARK = '\ufeff';

const MONTH = '(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)(?:uary|ruary|ch|il|e|y|ust|t|tember|ober|ember)?';
const FORMULA = /^\s*[=+\-@＝＋－＠']/;
/** What a spreadsheet would rewrite as a number, a date, a time or a truth value. */
const VALUE = new RegExp(`^(?:true|false|(?=.*\\d)(?:[-+\\d\\s.,:/()$€£%]|(?<=\\d)e|[ap]m?$|${MONTH})+)$`, 'i');
/** These come out of a spreadsheet as they went in. */
const PLAIN = /^(?:0|[1-9]\d{0,10})(?:\.\d{0,5}[1-9])?%?$/;
/** No date or number is longer. */
const MAX_VALUE_LENGTH = 64;

function field(cell: CsvCell): string {
  if (typeof cell !== 'string') return String(cell ?? '');
  const rewritten = FORMULA.test(cell) || (cell.length <= MAX_VALUE_LENGTH && VALUE.test(cell) && !PLAIN.test(cell));
  const text = rewritten ? `'${cell}` : cell;
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export function csvLines(rows: readonly (readonly CsvCell[])[]): string[] {
  return rows.map((row, index) => `${index === 0 ? BYTE_ORDER_MARK : ''}${row.map(field).join(',')}\r\n`);
}

export function significant(value: number | undefined, digits: number): CsvCell {
  return value && Number(value.toPrecision(digits));
}

export const ESTIMATE_COLUMNS = ['seeds', 'mean', 'ci95Low', 'ci95High'];

export function estimateCells(estimate: Partial<Estimate> | undefined, digits: number): CsvCell[] {
  const { count = 0, mean, margin } = estimate ?? {};
  const ends = [-1, 1].map((side) => (mean === undefined || margin === undefined ? undefined : mean + side * margin));
  return [count, ...[mean, ...ends].map((value) => significant(value, digits))];
}
