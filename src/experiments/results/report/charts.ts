/** Charts as SVG, drawn by Observable Plot. It is slow to load, so commands reach this module by `import()`. */
import * as Plot from '@observablehq/plot';
import { parseHTML } from 'linkedom';
import { Html, html } from './page.ts';

/** Okabe and Ito's colours, which stay apart for colour-blind readers. */
export const COLOURS = ['#0072b2', '#d55e00', '#009e73', '#cc79a7', '#e69f00', '#56b4e9', '#000000', '#8a8a8a'];
export const GREY = '#566170';
/** Without the scale, Plot would take a name such as `none` or `red` for a colour, and `star` for a symbol. */
export const BY_NAME = { value: 'name', scale: true } as const;
/** Series with symbols are drawn this many pixels apart, so that equal values do not hide each other. */
const STAGGER = 3;
const [WIDTH, HEIGHT, CHARACTER_WIDTH, MAX_TICK_LENGTH] = [540, 300, 7, 32];

/** A whisker's caps are marks of their own: Plot's markers get ids from a counter, so equal reports would differ. */
const ENDS = ['low', 'high'];
const CAP = {
  draw(path: Record<'moveTo' | 'lineTo', (x: number, y: number) => void>) {
    path.moveTo(-3, 0);
    path.lineTo(3, 0);
  },
};

export interface DataPoint<X> {
  readonly x: X;
  /** Without it, a line has a gap here. */
  readonly y: number | undefined;
  /** Drawn as a whisker to either side. */
  readonly margin?: number;
  /** Shown under the pointer. */
  readonly tip?: string;
}

export interface Series<X> {
  readonly name: string;
  readonly marks: readonly DataPoint<X>[];
  /** For what is given rather than measured, such as a bound or a published figure. */
  readonly dashed?: boolean;
  /** Without symbols. Such series come last. */
  readonly bare?: boolean;
  /** The default is the next of COLOURS. */
  readonly colour?: string;
}

export interface Chart<X> {
  readonly caption?: string;
  readonly xLabel: string;
  readonly yLabel: string;
  /** Values run from 0 to this, and whiskers end there. The default is the highest whisker. */
  readonly yMax?: number;
  readonly series: readonly Series<X>[];
}

export function highest(series: readonly Series<unknown>[]): number {
  return series.flatMap(({ marks }) => marks).reduce((top, { y = 0, margin = 0 }) => Math.max(top, y + margin), 0) || 1;
}

/** A line for each series. `ticks` are the values of x that get a symbol and a label; without them, lines are bare. */
export function lineChart(chart: Chart<number>, ticks?: readonly number[]): Html {
  return draw(chart, linesOf(chart, ticks));
}

export function linesOf(chart: Chart<number>, ticks?: readonly number[]): Plot.PlotOptions {
  const { rows, whiskers, scale } = prepare(chart);
  const marks = chart.series.map(({ name, dashed, bare }, index) => {
    const own = (row: { name: string }) => row.name === name;
    const points = rows.filter(own).sort((a, b) => a.x - b.x);
    const shift = bare ? 0 : STAGGER * (index - (chart.series.filter((one) => !one.bare).length - 1) / 2);
    const common = { x: 'x', stroke: BY_NAME, dx: ticks ? shift : 0 };
    // Bare lines grow thinner instead, so that each shows from under the next.
    const strokeWidth = ticks ? 1.8 : 1.5 + (3 * (chart.series.length - 1 - index)) / chart.series.length;
    return [
      Plot.ruleX(whiskers.filter(own), { ...common, y1: 'low', y2: 'high', strokeOpacity: 0.7 }),
      ENDS.map((y) => Plot.dot(whiskers.filter(own), { ...common, y, symbol: CAP, strokeWidth: 1 })),
      Plot.line(points, { ...common, y: 'y', strokeWidth, strokeDasharray: dashed ? '5 4' : undefined }),
      ticks &&
        Plot.dot(bare ? [] : points, { ...common, y: 'y', symbol: BY_NAME, r: 4, title: 'tip', pointerEvents: 'all' }),
    ];
  });
  return {
    height: HEIGHT,
    marginLeft: 52,
    marginTop: 30,
    x: {
      label: chart.xLabel,
      labelAnchor: 'center',
      inset: 14,
      ticks: ticks && areApart(ticks) ? ticks : 8,
      tickFormat: String,
    },
    y: { ...scale, ticks: 5 },
    ...legendOf(chart, ticks ? 'symbol' : 'color'),
    marks: [Plot.ruleY([0], { stroke: '#98a2b0' }), marks],
  };
}

/** A group of bars for each x, and in it a bar for each series. They lie flat, so that long names can be read. */
export function barChart(chart: Chart<string>): Html {
  const { rows, whiskers, scale } = prepare(chart);
  const groups = [...new Set(rows.map(({ x }) => x))];
  const names = chart.series.map(({ name }) => name);
  const shorten = (name: string) =>
    [...name].length > MAX_TICK_LENGTH ? `${[...name].slice(0, MAX_TICK_LENGTH - 1).join('')}…` : name;
  const place = { fy: 'x', y: 'name' };
  return draw(chart, {
    height: 60 + groups.length * (12 + 16 * names.length),
    marginTop: 10,
    marginLeft: 20 + CHARACTER_WIDTH * Math.max(...groups.map((group) => shorten(group).length), 3),
    x: { ...scale, labelAnchor: 'center', ticks: 5 },
    y: { axis: null, domain: names, type: 'band', padding: 0.1 },
    fy: { domain: groups, label: null, axis: 'left', tickFormat: shorten, padding: 0.2 },
    ...legendOf(chart, 'color'),
    marks: [
      Plot.barX(rows, { ...place, x: 'y', fill: BY_NAME, title: 'tip' }),
      Plot.tickX(rows, { ...place, x: 'y', stroke: BY_NAME, strokeWidth: 2, title: 'tip' }),
      Plot.ruleY(whiskers, { ...place, x1: 'low', x2: 'high' }),
      ENDS.map((x) => Plot.tickX(whiskers, { ...place, x, inset: 4 })),
    ],
  });
}

function prepare<X>({ series, yLabel, yMax }: Chart<X>) {
  const top = yMax ?? highest(series);
  const rows = series.flatMap(({ name, marks }) =>
    marks.map(({ x, y = NaN, margin = 0, tip }) => ({
      name,
      x,
      y,
      tip,
      low: Math.max(0, y - margin),
      high: Math.min(top, y + margin),
    })),
  );
  const tickFormat = new Intl.NumberFormat('en', {
    notation: top >= 10_000 ? 'compact' : 'standard',
    maximumSignificantDigits: 4,
    useGrouping: false,
  }).format;
  const scale = { label: yLabel, domain: [0, top], nice: true, grid: true, tickFormat };
  return { rows, whiskers: rows.filter(({ low, high }) => high - low > top * 1e-6), scale };
}

function areApart(ticks: readonly number[]): boolean {
  const sorted = ticks.toSorted((a, b) => a - b);
  const span = (sorted.at(-1) ?? 0) - (sorted[0] ?? 0);
  const room = (span * Math.max(3, ...sorted.map((tick) => String(tick).length))) / 48;
  return sorted.slice(1).every((tick, index) => tick - (sorted[index] as number) >= room);
}

function legendOf({ series }: Chart<unknown>, by: 'symbol' | 'color'): Plot.PlotOptions {
  const domain = series.map(({ name }) => name);
  const legend = domain.length > 1;
  const range = series.map(({ colour }, index) => colour ?? COLOURS[index % COLOURS.length]);
  const color = { type: 'categorical', domain, range, legend: legend && by === 'color' } as const;
  return by === 'symbol' ? { color, symbol: { domain, legend } } : { color };
}

/** Draws a plot as an HTML figure with a caption. */
export function draw({ caption }: { caption?: string }, options: Plot.PlotOptions): Html {
  return html`<figure>${caption && html`<figcaption>${caption}</figcaption>`}${new Html(plotOf(options).outerHTML)}</figure>\n`;
}

export function plotOf(options: Plot.PlotOptions): ReturnType<typeof Plot.plot> {
  const { document } = parseHTML('<!doctype html><html></html>') as unknown as Pick<Plot.PlotOptions, 'document'>;
  const [x, y] = [options.x, options.y].map((axis) => ({ labelArrow: 'none', ...axis }) as Plot.ScaleOptions);
  const style = { fontSize: '12px' };
  return Plot.plot({ document, width: WIDTH, marginBottom: 42, style, ...options, x, y });
}
