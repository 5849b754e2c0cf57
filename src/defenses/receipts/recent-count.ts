/** A count that decays exponentially. At a steady rate, it equals what came in the last `memoryMs`. */
import type { Clock } from '../../base/cache.ts';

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
