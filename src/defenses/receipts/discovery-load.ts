/** Measures the rate of discovery frames here, true or forged. Too many collide, and each lost one brings another. */
import type { Clock } from '../../base/cache.ts';
import { RecentCount } from './recent-count.ts';

const MEMORY_MS = 3000;
/** Above this many of their frames a second, a search waits `eachMs` for each one more. No attacker can make that exceed `mostMs`. */
const PAUSE = { freePerSecond: 8, eachMs: 150, mostMs: 4000 };

export class DiscoveryLoad {
  private readonly frames: RecentCount;

  constructor(clock: Clock) {
    this.frames = new RecentCount(clock, MEMORY_MS);
  }

  /** The least time between two plain requests for one destination. */
  get pauseMs(): number {
    const excess = (this.frames.value * 1000) / MEMORY_MS - PAUSE.freePerSecond;
    return Math.min(Math.max(0, excess * PAUSE.eachMs), PAUSE.mostMs);
  }

  add(): void {
    this.frames.add(1);
  }
}
