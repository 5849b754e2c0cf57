/** How slow the network has lately been. On a crowded channel, a source that kept to its usual times would blame honest links. */
import type { Clock } from '../../base/cache.ts';

const HALF_LIFE_MS = 30_000;
/** A relay that holds frames back can raise it no further. */
const MOST_MS = 700;

export class DelayEstimator {
  private peakMs = 0;
  private since = 0;

  constructor(private readonly clock: Clock) {}

  /** The longest round trip of this node's lanes, fading. */
  get ms(): number {
    return this.peakMs * 2 ** ((this.since - this.clock.now) / HALF_LIFE_MS);
  }

  note(roundTripMs: number): void {
    this.peakMs = Math.max(this.ms, Math.min(roundTripMs, MOST_MS));
    this.since = this.clock.now;
  }
}
