/** The report of `run` and `sim`: a few runs of one scenario, side by side. */
import { percent } from '../../../base/formatting.ts';
import { type Result, ratio } from '../../../testbed/ledger/result.ts';
import { formatValue, METRIC_NAMES, METRICS, titleOf } from '../metrics.ts';
import type { Timeline } from '../timeline.ts';
import { barChart, GREY, lineChart } from './charts.ts';
import { type HtmlContent, html, note, page, panels, section, table } from './page.ts';

const MAX_PLACES = 10;
const HOSTS = { sim: 'in the simulator', run: 'as real processes', compose: 'in containers' };

export interface ReportedRun {
  readonly label: string;
  readonly result: Result;
  readonly timeline: Timeline;
}

/** `replay` comes first on the page. */
export function runsReport(title: string, runs: readonly ReportedRun[], ...replay: HtmlContent[]): string {
  const { backend, seed } = (runs[0] as ReportedRun).result;
  const figures = METRIC_NAMES.map((name) => METRICS[name]).map((metric) => [
    titleOf(metric),
    ...runs.map(({ result }) => formatValue(metric, metric.of(result))),
  ]);
  return page(
    title,
    note(`Run ${HOSTS[backend]} with the seed ${seed}. One seed is one sample; a sweep gives confidence intervals.`),
    ...replay,
    panels([
      section('Results', table(['', ...runs.map(({ label }) => label)], figures)),
      html`<div>${section('Delivery over time', overTime(runs))}${section('Why packets were lost', reasons(runs))}</div>`,
    ]),
    panels([section('Where packets were lost', places(runs)), suspects(runs)]),
    section('Flows', flows(runs)),
  );
}

function overTime(runs: readonly ReportedRun[]): HtmlContent {
  const marksOf = ({ timeline }: ReportedRun, rate: 'offered' | 'arrived') =>
    timeline.rates().map((span) => ({ x: span.atMs / 1000, y: span[rate] }));
  const series = [
    ...runs.map((run) => ({ name: run.label, marks: marksOf(run, 'arrived') })),
    { name: 'sent', marks: marksOf(runs[0] as ReportedRun, 'offered'), dashed: true, colour: GREY },
  ];
  return lineChart({ xLabel: 'Time (s)', yLabel: 'Packets a second', series });
}

function reasons(runs: readonly ReportedRun[]): HtmlContent {
  const fates = runs.map(({ result }): Record<string, number> => ({ ...result.dropped, 'in flight': result.inFlight }));
  const names = [...new Set(fates.flatMap((fate) => Object.keys(fate).filter((reason) => fate[reason])))];
  if (names.length === 0) return note('No packet was lost.');
  const series = runs.map(({ label }, index) => ({
    name: label,
    marks: names.map((x) => ({ x, y: fates[index]?.[x] ?? 0, tip: `${label}: ${fates[index]?.[x] ?? 0}` })),
  }));
  return barChart({ xLabel: 'Reason', yLabel: 'Packets', series });
}

function places(runs: readonly ReportedRun[]): HtmlContent {
  const rows = runs.flatMap(({ label, timeline }) =>
    timeline
      .drops()
      .slice(0, MAX_PLACES)
      .map(({ node, reason, count }) => [label, node, reason, count]),
  );
  if (rows.length === 0) return note('No node dropped a packet.');
  return [
    note(`Each run’s worst places, at most ${MAX_PLACES}. A packet that was dropped and sent again counts each time.`),
    table(['Run', 'Node', 'Reason', 'Drops'], rows, 3),
  ];
}

function suspects(runs: readonly ReportedRun[]): HtmlContent {
  const rows = runs.flatMap(({ label, result: { attackers, blocked } }) => {
    const blockedAt = new Map(blocked.map(({ node, at }) => [node, at]));
    return [
      ...attackers.map((a) => [label, a.node, a.attack, a.attracted, a.dropped, blockedAt.get(a.node) ?? '-']),
      ...blocked.filter(({ attacker }) => !attacker).map(({ node, at }) => [label, node, 'none', '-', '-', at]),
    ];
  });
  const header = ['Run', 'Node', 'Attack', 'Attracted', 'Dropped', 'Blocked (s)'];
  return rows.length > 0 && section('Attackers and blocked nodes', table(header, rows, 3));
}

function flows(runs: readonly ReportedRun[]): HtmlContent {
  const rows = (runs[0] as ReportedRun).result.flows.map(({ from, to }, index) => [
    from,
    to,
    ...runs.map(({ result }) => {
      const { sent = 0, delivered = 0 } = result.flows[index] ?? {};
      return sent > 0 ? `${delivered} of ${sent} (${percent(ratio(delivered, sent))})` : '-';
    }),
  ]);
  return rows.length > 0 ? table(['From', 'To', ...runs.map(({ label }) => label)], rows, 2) : note('There were none.');
}
