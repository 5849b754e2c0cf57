import { ratio, round, type Summary } from './result.ts';

/** Each bucket is this much wider than the last, so a percentile is right to within a quarter of a percent. */
const GROWTH = Math.log(1.005);
const SMALLEST_MS = 1e-3;

/** Times, in memory that does not grow with their number. */
export class Histogram {
  count = 0;
  private readonly buckets = new Map<number, number>();
  private sum = 0;

  add(ms: number): void {
    const bucket = Math.round(Math.log(Math.max(ms, SMALLEST_MS)) / GROWTH);
    this.buckets.set(bucket, (this.buckets.get(bucket) ?? 0) + 1);
    this.count++;
    this.sum += ms;
  }

  summary(): Summary {
    return { mean: round(ratio(this.sum, this.count), 2), p50: this.percentile(0.5), p95: this.percentile(0.95) };
  }

  private percentile(share: number): number {
    let seen = 0;
    for (const [bucket, count] of [...this.buckets].sort(([a], [b]) => a - b)) {
      seen += count;
      if (seen >= share * this.count) return round(Math.exp(bucket * GROWTH), 2);
    }
    return 0;
  }
}
