import { type Clock, current, type Setting } from './cache.ts';

const WINDOW_MS = 1000;

/** Allows so many actions in any one second, wherever that second starts. */
export class RateLimit {
  /** When the latest actions were taken, at most `perSecond` of them. */
  private readonly times: number[] = [];

  constructor(
    private readonly clock: Clock,
    private readonly perSecond: Setting,
  ) {}

  /** The earliest time at which `take` succeeds. */
  get freeAt(): number {
    const oldest = this.times.at(-current(this.perSecond));
    return oldest === undefined ? this.clock.now : oldest + WINDOW_MS;
  }

  take(): boolean {
    if (this.freeAt > this.clock.now) return false;
    if (this.times.push(this.clock.now) > current(this.perSecond)) this.times.shift();
    return true;
  }
}
