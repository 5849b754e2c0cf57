/** A reproduction's page and charts. It loads Plot, so reach it by `import()`. */
import { plural } from '../../base/formatting.ts';
import { titleOf, unitOf } from '../results/metrics.ts';
import { chartGrid } from '../results/report/chart-grid.ts';
import { COLOURS, type Series } from '../results/report/charts.ts';
import { details, type Html, type HtmlContent, html, note, page, section, table } from '../results/report/page.ts';
import { describeLabels, type Experiment } from '../sweep/experiment.ts';
import type { ComparedValue, FigureLine } from './figures.ts';
import { MEASURES } from './measures.ts';
import type { RedrawnFigure, Reproduction } from './reproduction.ts';
import { formatSample } from './samples.ts';
import { headline, METHOD, measured, type Verdict } from './verdicts.ts';

const CLASSES = { reproduced: 'good', 'not reproduced': 'bad', 'not testable': 'open' };
const QUICK =
  'This is the quick run: fewer seeds and settings, and shorter runs than the paper’s. ' +
  'Run it without --quick before you rely on a verdict.';

export function chartOf({ figure, panels }: RedrawnFigure, remark: string): Html {
  const [first = 'sent', ...others] = figure.measure;
  const measure = MEASURES[first];
  const charts = panels.map(({ caption, lines }) => ({
    caption,
    xLabel: figure.xLabel,
    yLabel: others.length > 0 ? unitOf(measure) : titleOf(measure),
    yMax: measure.unit === 'share' ? 100 : undefined,
    series: [...lines.map(oursOf), ...lines.map(publishedOf)],
  }));
  const lines = panels.flatMap((panel) => panel.lines);
  const ticks = [...new Set(lines.flatMap(({ points }) => points.map(({ x }) => x)))];
  const key = `Whiskers: 95 %, cut off at the edge.${lines.some(({ mean }) => mean.published !== undefined) ? ' Dashed: published.' : ''}`;
  return chartGrid(`${figure.title}${remark}`, charts, ticks, key);
}

function oursOf({ name, points }: FigureLine): Series<number> {
  const marks = points.map(({ x, ours }) => ({
    x,
    y: ours?.mean,
    margin: ours?.margin,
    tip: ours && `${name}: ${formatSample(ours)}`,
  }));
  return { name, marks };
}

/** A published mean is drawn level. */
function publishedOf({ name, points, mean }: FigureLine, index: number): Series<number> {
  const level = points.every(({ published }) => published === undefined) ? mean.published : undefined;
  const marks = points.map(({ x, published }) => ({ x, y: published ?? level }));
  return { name: `${name}, published`, marks, dashed: true, bare: true, colour: COLOURS[index % COLOURS.length] };
}

export function reportOf({ paper, figures, verdicts }: Reproduction): string {
  const count = (kind: string) => `${verdicts.filter(({ verdict }) => verdict === kind).length} ${kind}`;
  const assumed = paper.assumed.map(({ what, why }) => [what, why]);
  return page(
    `${paper.title}${paper.remark}`,
    note(paper.citation),
    paper.quick && html`<p><strong>${QUICK}</strong></p>`,
    section(
      `Claims: ${Object.keys(CLASSES).map(count).join(', ')}`,
      table(['The paper says', 'Verdict', 'Rule, and what explains a miss'], verdicts.map(rowOf), 3),
      note(METHOD),
    ),
    section(
      'Figures',
      figures.map((one) => [chartOf(one, paper.remark), one.figure.note && note(one.figure.note), numbersOf(one)]),
    ),
    section('The paper’s setting', table(['Parameter', 'Value'], Object.entries(paper.given), 2)),
    section('What we assumed or changed', table(['Assumed', 'Because'], assumed, 2)),
    section('What was run', table(['Experiment', 'Seeds', 'Settings'], [...paper.experiments].map(runRowOf), 3)),
  );
}

function rowOf(one: Verdict): HtmlContent[] {
  return [
    one.claim,
    html`<span class="${CLASSES[one.verdict]}">${headline(one)}</span><br>${measured(one)}`,
    [one.verdict !== 'not testable' && html`<div class="note">${one.rule}.</div>`, one.why],
  ];
}

function numbersOf({ figure, panels }: RedrawnFigure): Html {
  const cell = ({ ours, published }: ComparedValue): HtmlContent => [
    ours ? formatSample(ours) : '-',
    published !== undefined && html` <span class="note">(${Number(published.toPrecision(4))})</span>`,
  ];
  const lines = panels.flatMap(({ caption, lines }) => lines.map((line) => ({ ...line, caption })));
  const means = lines.some(({ mean }) => mean.ours);
  const numbers = table(
    [figure.xLabel, ...(lines[0]?.points ?? []).map(({ x }) => x), ...(means ? ['Mean'] : [])],
    lines.map(({ caption, name, points, mean }) => [
      [caption, name].filter(Boolean).join(': '),
      ...[...points, ...(means ? [mean] : [])].map(cell),
    ]),
  );
  return figure.published
    ? html`${numbers}${note('The published numbers are in brackets.')}`
    : details('The numbers', numbers);
}

function runRowOf([name, { seeds, constants, factors, combinations }]: [string, Experiment]): HtmlContent[] {
  const varied = factors.map(({ name, levels }) => `${name}: ${levels.map(({ label }) => label).join(' | ')}`);
  return [
    `${name}, ${plural(seeds.length * combinations.length, 'run')}`,
    seeds.join(', '),
    [describeLabels(constants), ...varied].map((line) => html`<div>${line}</div>`),
  ];
}
