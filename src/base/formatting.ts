/** Formats counts, shares, times and tables for the terminal. */

export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

export function percent(share: number): string {
  return `${(100 * share).toFixed(1)} %`;
}

export const seconds = (ms: number): string => `${(ms / 1000).toFixed(1)} s`;

/** Aligned columns: those named in `left` to the left, the others to the right. */
export function formatTable(rows: readonly (readonly string[])[], left: readonly number[] = [0], gap = 2): string {
  const widths = (rows[0] ?? []).map((_, column) => Math.max(...rows.map((row) => row[column]?.length ?? 0)));
  const pad = (cell: string, column: number) =>
    left.includes(column) ? cell.padEnd(widths[column] ?? 0) : cell.padStart(widths[column] ?? 0);
  return rows.map((row) => `${row.map(pad).join(' '.repeat(gap)).trimEnd()}\n`).join('');
}
