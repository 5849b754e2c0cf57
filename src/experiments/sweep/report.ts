/** A sweep's report: for each metric, charts of its means, and the numbers behind them. */
import { plural } from '../../base/formatting.ts';
import { WITH_UNIT } from '../../base/input/quantities.ts';
import type { Result } from '../../testbed/ledger/result.ts';
import { formatValue, METRICS, type Metric, type MetricName, shown, titleOf } from '../results/metrics.ts';
import { barChart, GREY, highest, lineChart, type Series } from '../results/report/charts.ts';
import { details, type HtmlContent, html, note, page, panels, section, table } from '../results/report/page.ts';
import { estimateOf } from '../results/statistics.ts';
import { CASE, describeLabels, type Experiment, type Factor } from './experiment.ts';
import type { Outcome } from './runs.ts';
import { formatEstimate } from './tables.ts';

const USUAL: readonly MetricName[] = [
  'deliveryRatio',
  'throughputBps',
  'delayMs',
  'routeFormationMs',
  'controlPackets',
  'controlBytes',
  'meanHops',
];
/** Shown if any run blocked a node. */
const DETECTION: readonly MetricName[] = ['truePositiveRate', 'falsePositiveRate', 'timeToBlockMs'];
/** More series than colours cannot be told apart, and more charts or rows are not read. The CSV files have it all. */
const [MAX_SERIES, MAX_CHARTS, MAX_ROWS] = [8, 24, 1000];

export function sweepReport(experiment: Experiment, outcomes: readonly Outcome[]): string {
  const { title, constants, seeds, report } = experiment;
  const blocks = outcomes.some(({ results }) => results.some(({ blocked }) => blocked.length > 0));
  const [first, ...rest] = (report.metrics ?? [...USUAL, ...(blocks ? DETECTION : [])]).map((name) => METRICS[name]);
  const others = rest.map((metric) =>
    section(
      metric.label,
      panels([chartsOf(experiment, outcomes, metric)]),
      details('The numbers, with seeds, hop count and ceiling', numbersOf(experiment, outcomes, metric)),
    ),
  );
  const runs = plural(outcomes.length * seeds.length, 'run');
  return page(
    title,
    html`<p>${runs} in the simulator: ${plural(outcomes.length, 'combination')}, with ${describeSeeds(seeds)}.
${constants.length > 0 && `Unless varied: ${describeLabels(constants)}.`}</p>`,
    note(
      seeds.length > 1
        ? 'Each figure is a mean over seeds. Whiskers and ± give its 95 % confidence interval, by Student’s t. ' +
            'The ceiling is the share of packets that had a path without attackers when they were sent.'
        : 'One seed gives no confidence interval.',
    ),
    first &&
      section(
        first.label,
        panels([chartsOf(experiment, outcomes, first), html`<div>${numbersOf(experiment, outcomes, first)}</div>`]),
      ),
    chartGroups(experiment, outcomes).length > 1 ? others : panels(others),
  );
}

function describeSeeds(seeds: readonly number[]): string {
  const [first = 0, last = 0] = [seeds[0], seeds.at(-1)];
  if (seeds.length === 1) return `the seed ${first}`;
  return `the seeds ${last - first + 1 === seeds.length && seeds.length > 2 ? `${first} to ${last}` : seeds.join(', ')}`;
}

/** The figures that are shown beside a mean, so that it is not misread. */
function contextOf(metric: Metric, results: readonly Result[]): [seeds: string, hops: string, ceiling: string] {
  const count = estimateOf(metric, results)?.count ?? 0;
  const meanOf = (other: Metric) => formatValue(other, estimateOf(other, results)?.mean);
  return [
    count < results.length ? `${count} of ${results.length}` : String(count),
    meanOf(METRICS.meanHops),
    meanOf(METRICS.ceiling),
  ];
}

function numbersOf({ factors }: Experiment, outcomes: readonly Outcome[], metric: Metric): HtmlContent {
  const header = [...factors.map(({ name }) => name), titleOf(metric), 'Seeds', 'Mean hop count', 'Ceiling (%)'];
  const rows = outcomes
    .slice(0, MAX_ROWS)
    .map(({ labels, results }) => [...labels.values(), formatEstimate(metric, results), ...contextOf(metric, results)]);
  return [table(header, rows, factors.length), leftOut(outcomes.length - rows.length, 'row')];
}

function leftOut(count: number, noun: string): HtmlContent {
  return count > 0 && note(`Left out: ${plural(count, noun)}. summary.csv has every figure.`);
}

/** If the factor's values are different numbers in one unit, each label's number, and that unit. */
function scaleOf({ name, levels }: Factor): { numbers: Map<string, number>; unit: string } | undefined {
  const parts = levels.map(({ label }) => (label.length < 64 && WITH_UNIT.exec(label)) || undefined);
  const [unit = '', ...otherUnits] = new Set(parts.filter((part) => Number(part?.[1]) !== 0).map((part) => part?.[2]));
  const numbers = new Map(levels.map(({ label }, index) => [label, Number(parts[index]?.[1])]));
  const apart = new Set(numbers.values()).size === levels.length;
  return name !== CASE && levels.length > 1 && !parts.includes(undefined) && otherUnits.length === 0 && apart
    ? { numbers, unit }
    : undefined;
}

/** Numbers go along x, and defenses are the series. The other factors make a chart for each of their values. */
function axesOf({ factors, report }: Experiment): { x?: Factor; series?: Factor } {
  const free = factors.filter((factor) => factor.levels.length > 1 && factor !== report.x && factor !== report.series);
  const isDefense = ({ name }: Factor) => name.toLowerCase() === 'defense';
  const x = report.x ?? free.find(scaleOf) ?? free.find((factor) => !isDefense(factor)) ?? free[0];
  const rest = free.filter((factor) => factor !== x && factor.levels.length <= MAX_SERIES);
  return { x, series: report.series ?? rest.find(isDefense) ?? rest[0] };
}

function groupBy<T>(items: readonly T[], keyOf: (item: T) => string): [string, T[]][] {
  const groups = new Map<string, T[]>(items.map((item) => [keyOf(item), []]));
  for (const item of items) groups.get(keyOf(item))?.push(item);
  return [...groups];
}

/** The outcomes of each chart, by its caption. */
function chartGroups(experiment: Experiment, outcomes: readonly Outcome[]): [string, Outcome[]][] {
  const { x, series } = axesOf(experiment);
  return groupBy(outcomes, ({ labels }) =>
    describeLabels([...labels].filter(([name]) => name !== x?.name && name !== series?.name)),
  );
}

/** One line, if all series have the same ceiling at each x, as defenses do. */
function ceilingOf(group: readonly Outcome[], xOf: (outcome: Outcome) => string): Series<string>[] {
  const meanOf = ({ results }: Outcome) => estimateOf(METRICS.ceiling, results)?.mean;
  const means = new Map(group.map((outcome) => [xOf(outcome), meanOf(outcome)]));
  if (group.some((outcome) => means.get(xOf(outcome)) !== meanOf(outcome))) return [];
  const marks = [...means].map(([x, mean]) => ({ x, y: mean && shown(METRICS.ceiling, mean) }));
  return [{ name: '(ceiling)', marks, dashed: true, colour: GREY }];
}

function chartsOf(experiment: Experiment, outcomes: readonly Outcome[], metric: Metric): HtmlContent {
  if (!outcomes.some(({ results }) => estimateOf(metric, results))) return note('No run had anything to measure.');
  const { x, series } = axesOf(experiment);
  const labelOf = (factor: Factor | undefined, { labels }: Outcome) => (factor && labels.get(factor.name)) ?? '';
  function markOf(outcome: Outcome) {
    const { labels, results } = outcome;
    const { mean, margin } = estimateOf(metric, results) ?? {};
    const [seeds, hops, ceiling] = contextOf(metric, results);
    const tip = `${describeLabels(labels)}\n${titleOf(metric)}: ${formatEstimate(metric, results)}\nseeds ${seeds}, mean hop count ${hops}, ceiling ${ceiling} %`;
    return { x: labelOf(x, outcome), y: mean && shown(metric, mean), margin: margin && shown(metric, margin), tip };
  }
  const groups = chartGroups(experiment, outcomes);
  const scale = x && scaleOf(x);
  const charts = groups.slice(0, MAX_CHARTS).map(([caption, group]) => ({
    caption,
    series: groupBy(group, (outcome) => labelOf(series, outcome))
      .map(
        ([name, members]): Series<string> => ({
          name: name || metric.label,
          marks: members.slice(0, MAX_ROWS).map(markOf),
        }),
      )
      .concat(scale && metric === METRICS.deliveryRatio ? ceilingOf(group, (outcome) => labelOf(x, outcome)) : []),
  }));
  const yMax = metric.unit === 'share' ? 100 : highest(charts.flatMap((chart) => chart.series));
  const figures = charts.map(({ caption, series }) => {
    const frame = {
      caption,
      xLabel: `${x?.name ?? ''}${scale?.unit ? ` (${scale.unit})` : ''}`,
      yLabel: titleOf(metric),
      yMax,
    };
    if (!scale) return barChart({ ...frame, series });
    const lines = series.map(({ marks, ...style }) => ({
      ...style,
      marks: marks.map((mark) => ({ ...mark, x: scale.numbers.get(mark.x) as number })),
    }));
    return lineChart({ ...frame, series: lines }, [...scale.numbers.values()]);
  });
  return [figures, leftOut(groups.length - charts.length, 'chart')];
}
