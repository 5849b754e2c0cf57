/** The figures by which runs are compared. CSV files and reports take their columns and charts from here. */
import { type Result, ratio, round } from '../../testbed/ledger/result.ts';

export interface Metric {
  readonly label: string;
  /** A share runs from 0 to 1, and people see it in per cent. */
  readonly unit: 'share' | 'ms' | 's' | 'bit/s' | 'packets' | 'bytes' | 'nodes' | '';
  /** Nothing, where the run had nothing to measure: a delay of 0 would flatter a run that delivered no packet. */
  of(result: Result): number | undefined;
}

export type MetricReader = Metric['of'];

/** Where `basis` reads 0, the run had nothing to measure. */
export function metric(label: string, unit: Metric['unit'], read: MetricReader, basis?: MetricReader): Metric {
  return { label, unit, of: (result) => (basis?.(result) === 0 ? undefined : read(result)) };
}

const sent: MetricReader = (r) => r.sent;
const delivered: MetricReader = (r) => r.delivered;
const attackers: MetricReader = (r) => r.attackers.length;
const formation: MetricReader = (r) => r.routeFormationMs.mean;
const timedBlocks: MetricReader = (r) => r.detection.timeToBlockMs.count;
const packetOverhead: MetricReader = (r) => round(ratio(r.control.packets, r.delivered), 4);
const byteOverhead: MetricReader = (r) => round(ratio(r.control.bytes, r.delivered), 4);
const attracted: MetricReader = (r) => r.attackers.reduce((sum, attacker) => sum + attacker.attracted, 0);

export const METRICS = {
  sent: metric('Sent', 'packets', sent),
  delivered: metric('Delivered', 'packets', delivered),
  deliveryRatio: metric('Delivery', 'share', (r) => r.deliveryRatio, sent),
  ceiling: metric('Ceiling', 'share', (r) => r.ceiling, sent),
  throughputBps: metric('Throughput', 'bit/s', (r) => r.throughputBps, sent),
  delayMs: metric('Delay', 'ms', (r) => r.delayMs.mean, delivered),
  delayP95Ms: metric('Delay, 95th percentile', 'ms', (r) => r.delayMs.p95, delivered),
  routeFormationMs: metric('Route formation delay', 'ms', formation, formation),
  meanHops: metric('Hop count', '', (r) => r.meanHops, delivered),
  controlPackets: metric('Control overhead by packets', 'packets', (r) => r.control.packets),
  controlBytes: metric('Control overhead by bytes', 'bytes', (r) => r.control.bytes),
  controlPacketsPerDelivered: metric('Control packets for each delivered one', '', packetOverhead, delivered),
  controlBytesPerDelivered: metric('Control bytes for each delivered packet', 'bytes', byteOverhead, delivered),
  hellos: metric('HELLOs', 'packets', (r) => r.control.hellos),
  bytesOnAir: metric('Bytes on air', 'bytes', (r) => r.bytesOnAir),
  attracted: metric('Attracted by attackers', 'packets', attracted),
  droppedByAttackers: metric('Dropped by attackers', 'packets', (r) => r.dropped.attacker),
  truePositives: metric('True positives', 'nodes', (r) => r.detection.truePositives),
  falsePositives: metric('False positives', 'nodes', (r) => r.detection.falsePositives),
  truePositiveRate: metric('True positive rate', 'share', (r) => r.detection.truePositiveRate, attackers),
  falsePositiveRate: metric('False positive rate', 'share', (r) => r.detection.falsePositiveRate),
  timeToBlockMs: metric('Time to block', 'ms', (r) => r.detection.timeToBlockMs.mean, timedBlocks),
} as const;

export type MetricName = keyof typeof METRICS;
export const METRIC_NAMES = Object.keys(METRICS) as MetricName[];

/** The value in the unit that people see. */
export function shown({ unit }: Metric, value: number): number {
  return unit === 'share' ? 100 * value : value;
}

export function unitOf({ unit }: Metric): string {
  return unit === 'share' ? '%' : unit;
}

export function titleOf(metric: Metric): string {
  return metric.unit && !metric.label.toLowerCase().split(' ').includes(metric.unit)
    ? `${metric.label} (${unitOf(metric)})`
    : metric.label;
}

/** Without its unit. A margin has the digits of its value. */
export function formatValue(metric: Metric, value: number | undefined, margin?: number): string {
  if (value === undefined) return '-';
  const size = Math.abs(shown(metric, value));
  const whole =
    margin === undefined && Number.isInteger(value) && ['packets', 'bytes', 'nodes', 'bit/s'].includes(metric.unit);
  const digits = whole || size >= 1000 ? 0 : metric.unit === '' && size < 10 ? 2 : 1;
  return (margin === undefined ? [value] : [value, margin])
    .map((part) => shown(metric, part).toFixed(digits))
    .join(' ± ');
}
