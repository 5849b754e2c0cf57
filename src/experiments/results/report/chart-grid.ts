/** Line charts under one title and legend, as an SVG that stands alone. Reach it by `import()`, as charts.ts. */
import * as Plot from '@observablehq/plot';
import { BY_NAME, type Chart, GREY, highest, linesOf, plotOf } from './charts.ts';
import { Html, html } from './page.ts';

const [WIDTH, HEIGHT, CAPTION, HEAD, CHARACTER_WIDTH, MAX_COLUMNS] = [440, 250, 22, 58, 7, 2];
const MAX_HEADROOM = 1.5;

/** The charts have the same series. Bare series stay out of the legend: `key` explains them. */
export function chartGrid(title: string, charts: readonly Chart<number>[], ticks: readonly number[], key = ''): Html {
  const width = WIDTH * MAX_COLUMNS;
  const columns = Math.min(charts.length, MAX_COLUMNS);
  const height = HEAD + Math.ceil(charts.length / columns) * (HEIGHT + CAPTION);
  const panels = charts.map((chart, index) => {
    const options = linesOf({ ...chart, yMax: topOf(chart) }, ticks);
    const [x, y] = [(index % columns) * WIDTH, HEAD + Math.floor(index / columns) * (HEIGHT + CAPTION)];
    const plot = plotContent({ ...options, width: width / columns, height: HEIGHT });
    return html`<g transform="translate(${x},${y})"><text x="${width / columns / 2}" y="16" font-weight="600">${chart.caption}</text><g transform="translate(0,${CAPTION - 2})">${plot}</g></g>\n`;
  });
  const content = html`<g transform="translate(0,32)">${charts[0] && legend(charts[0], width)}</g>
<text x="${width - 8}" y="48" text-anchor="end" fill="${GREY}">${key}</text>
${panels}`;
  return standalone(title, width, height, content);
}

/** A titled SVG on white, with no need of a style sheet. */
export function standalone(title: string, width: number, height: number, content: Html): Html {
  return html`<svg xmlns="http://www.w3.org/2000/svg" role="img" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" font-family="system-ui, sans-serif" font-size="12" text-anchor="middle" color="#1c2430" fill="currentColor">
<title>${title}</title><rect width="100%" height="100%" fill="#fff"/>
<text x="8" y="22" font-size="15" font-weight="600" text-anchor="start">${title}</text>
${content}</svg>\n`;
}

/** The long whiskers of a few seeds are cut off, or they would flatten the lines. */
function topOf({ series, yMax = Infinity }: Chart<number>): number {
  const means = series.map(({ name, marks }) => ({ name, marks: marks.map(({ x, y }) => ({ x, y })) }));
  return Math.min(yMax, highest(series), MAX_HEADROOM * highest(means));
}

function legend(chart: Chart<number>, width: number): Html {
  const names = chart.series.filter(({ bare }) => !bare).map(({ name }) => name);
  const entries = names.map((name, index) => ({
    name,
    x: names.slice(0, index).reduce((x, before) => x + 40 + CHARACTER_WIDTH * before.length, 14),
  }));
  const { color, symbol } = linesOf(chart, []);
  return plotContent({
    width,
    height: 24,
    margin: 0,
    marginBottom: 0,
    x: { type: 'identity', axis: null },
    color,
    symbol,
    marks: [
      Plot.dot(entries, { x: 'x', stroke: BY_NAME, symbol: BY_NAME, r: 4 }),
      Plot.text(entries, { x: 'x', text: 'name', dx: 10, textAnchor: 'start' }),
    ],
  });
}

/** A plot's SVG content without its legend, since Plot makes legends in HTML. */
export function plotContent(options: Plot.PlotOptions): Html {
  const [color, symbol] = [options.color, options.symbol].map((scale) => ({ ...scale, legend: false }));
  const plot = plotOf({ ...options, color, symbol });
  plot.querySelector('style')?.remove();
  return new Html(plot.innerHTML);
}
