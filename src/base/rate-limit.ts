import type { Clock } from './cache.ts';

const WINDOW_MS = 1000;

/** Allows so many actions in any one second, wherever that second starts. */
export class RateLimit {
  /** When the latest actions were taken, at most `perSecond` of them. */
  private readonly times: number[] = [];

  constructor(
    private readonly clock: Clock,
    private readonly perSecond: number,
  ) {}

  /** The earliest time at which `take` succeeds. */
  get freeAt(): number {
    return this.times.length < this.perSecond ? this.clock.now : (this.times[0] as number) + WINDOW_MS;
  }

  take(): boolean {
    if (this.freeAt > this.clock.now) return false;
    if (this.times.push(this.clock.now) > this.perSecond) this.times.shift();
    return true;
  }
}
