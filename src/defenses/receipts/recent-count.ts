import type { Clock } from '../../base/cache.ts';

/** A count that fades: at a steady rate, it holds what came in the last `memoryMs`. */
export class RecentCount {
  private count = 0;
  private since = 0;

  constructor(
    private readonly clock: Clock,
    private readonly memoryMs: number,
  ) {}

  get value(): number {
    return this.count * Math.exp((this.since - this.clock.now) / this.memoryMs);
  }

  add(amount: number): void {
    this.count = this.value + amount;
    this.since = this.clock.now;
  }
}
