import { type Clock, current, type Setting } from './cache.ts';

/** Allows a steady rate, and a burst: by default one second's worth. */
export class TokenBucket {
  private tokens: number;
  private filledAt: number;

  constructor(
    private readonly clock: Clock,
    private readonly perSecond: Setting,
    private readonly burst = perSecond,
  ) {
    this.tokens = current(burst);
    this.filledAt = clock.now;
  }

  get isEmpty(): boolean {
    const { now } = this.clock;
    this.tokens = Math.min(current(this.burst), this.tokens + ((now - this.filledAt) * current(this.perSecond)) / 1000);
    this.filledAt = now;
    return this.tokens < 1;
  }

  take(): boolean {
    if (this.isEmpty) return false;
    this.tokens--;
    return true;
  }

  /** Takes tokens that may not be there. The debt is paid off before `take` succeeds again. */
  fine(tokens: number): void {
    this.tokens -= tokens;
  }
}
