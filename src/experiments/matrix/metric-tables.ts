/** The matrix's tables as text, which the terminal, the report and the Markdown share. */
import { type Matrix, type MatrixCell, type Measured, WITHSTANDS, type Worst } from './matrix.ts';

export interface MetricTable {
  readonly metric: Measured;
  readonly title: string;
  text(cell: MatrixCell): string;
}

const MARK = '*';
const BAR = `at least ${100 * WITHSTANDS} % of the ceiling`;

const compact = new Intl.NumberFormat('en', { notation: 'compact', maximumSignificantDigits: 2 });

/** Rounded down, so that only a full delivery shows as 100, and one below the threshold never seems to reach it. */
function wholePercent(share: number | undefined): string {
  return share === undefined ? '-' : String(Math.floor(100 * share + 1e-6));
}

function amount(metric: Measured, title: string, format: (value: number) => string): MetricTable {
  return { metric, title, text: ({ [metric]: value }) => (value === undefined ? '-' : format(value)) };
}

export const DELIVERY: MetricTable = {
  metric: 'deliveryRatio',
  title: `Delivery (%); ${MARK} marks ${BAR}`,
  text: ({ deliveryRatio, withstands }) => `${withstands ? MARK : ''}${wholePercent(deliveryRatio)}`,
};

export const METRIC_TABLES: readonly MetricTable[] = [
  DELIVERY,
  amount('delayMs', 'Mean delay of the delivered packets (ms)', (ms) => ms.toFixed(ms < 9.95 ? 1 : 0)),
  amount('controlBytes', 'Overhead: control bytes that honest nodes sent', compact.format),
  amount('falsePositives', 'Honest nodes blocked', (nodes) =>
    nodes === 0 ? '0' : nodes.toFixed(nodes < 0.05 ? 2 : 1),
  ),
];

/** The cells of each attack, in the order of the defenses. */
export function rowsOf({ attacks, cells }: Matrix): { attack: string; ceiling: string; cells: MatrixCell[] }[] {
  return attacks.map((attack) => {
    const own = cells.filter((cell) => cell.attack === attack);
    return { attack, ceiling: wholePercent(own[0]?.ceiling), cells: own };
  });
}

export const SUMMARY_KEY = `Delivery as a share of the ceiling. To withstand an attack is to reach ${100 * WITHSTANDS} %.`;

/** The header, and a row for each defense. */
export function summaryRows({ summary }: Matrix): [string[], ...string[][]] {
  const percent = (share?: number) => (share === undefined ? '-' : `${wholePercent(share)} %`);
  const worstText = (worst?: Worst) =>
    worst && worst.ofCeiling < 1
      ? `${percent(worst.ofCeiling).padStart(5)} (${worst.attack})`
      : percent(worst?.ofCeiling);
  const flooded = summary.some(({ worstButFlood }) => worstButFlood);
  return [
    ['defense', 'withstands', 'mean', 'worst case', ...(flooded ? ['worst but for flood'] : [])],
    ...summary.map(({ defense, withstood, attacks, mean, worst, worstButFlood }) => [
      defense,
      `${withstood} of ${attacks}`,
      percent(mean),
      ...(flooded ? [worst, worstButFlood] : [worst]).map(worstText),
    ]),
  ];
}
