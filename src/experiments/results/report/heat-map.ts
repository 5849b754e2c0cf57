/** A table of shaded tiles, as an SVG that stands alone. Reach it by `import()`, as charts.ts. */
import * as Plot from '@observablehq/plot';
import { plotContent, standalone } from './chart-grid.ts';
import { GREY } from './charts.ts';
import { type Html, html } from './page.ts';

const [MIN_TILE_WIDTH, TILE_HEIGHT, HEAD, LINE, CHARACTER_WIDTH, EDGE] = [64, 28, 32, 16, 7, 8];
/** From this depth on, white text has more contrast than black. */
const DARK = 0.72;

export interface Tile {
  readonly row: string;
  readonly column: string;
  readonly text: string;
  /** From 0, nearly white, to 1, the full colour. Without it, the tile is not shaded. */
  readonly depth?: number;
  /** Shown under the pointer. */
  readonly tip: string;
}

export interface HeatMap {
  readonly title: string;
  readonly rows: readonly string[];
  readonly columns: readonly string[];
  /** Breaks a column's name. */
  linesOf(column: string): string[];
  readonly tiles: readonly Tile[];
  readonly colour: string;
  /** Lines below the tiles. */
  readonly notes: readonly string[];
}

function widthOf(texts: readonly string[]): number {
  return CHARACTER_WIDTH * Math.max(...texts.map(({ length }) => length)) + EDGE;
}

export function heatMap({ title, rows, columns, linesOf, tiles, colour, notes }: HeatMap): Html {
  const marginLeft = widthOf(rows) + EDGE;
  const marginTop = EDGE + LINE * Math.max(...columns.map((column) => linesOf(column).length));
  const width = marginLeft + columns.length * Math.max(MIN_TILE_WIDTH, widthOf(columns.flatMap(linesOf))) + EDGE;
  const height = marginTop + rows.length * TILE_HEIGHT;
  const place = { x: 'column', y: 'row', title: 'tip' };
  const isDark = ({ depth = 0 }: Tile) => depth >= DARK;
  const axis = { type: 'band', label: null, tickSize: 0, padding: 0, round: false } as const;
  const plot = plotContent({
    ...{ width, height, marginLeft, marginTop, marginRight: EDGE, marginBottom: 0 },
    x: { ...axis, domain: columns, axis: 'top', tickFormat: (column) => linesOf(column).join('\n') },
    y: { ...axis, domain: rows },
    color: { type: 'linear', domain: [0, 1], range: ['#f4f6f9', colour] },
    marks: [
      Plot.cell(tiles, { ...place, fill: 'depth', inset: 1, rx: 2 }),
      Plot.text(tiles, { ...place, text: 'text', filter: isDark, fill: '#fff' }),
      Plot.text(tiles, { ...place, text: 'text', filter: (tile) => !isDark(tile), fill: '#000' }),
    ],
  });
  const lines = notes.map(
    (text, index) =>
      html`<text x="${EDGE}" y="${HEAD + height + LINE * (index + 1.5)}" text-anchor="start" fill="${GREY}">${text}</text>\n`,
  );
  const whole = Math.max(width, widthOf(notes), 1.3 * widthOf([title]));
  const content = html`<g transform="translate(0,${HEAD})">${plot}</g>\n${lines}`;
  return standalone(title, Math.ceil(whole), HEAD + height + LINE * (notes.length + 1.5), content);
}
