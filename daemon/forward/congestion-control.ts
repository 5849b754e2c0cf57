/** What all streams to one node share: the round trip (RFC 6298) and the congestion window (RFC 5681), in segments. */

const [FIRST_WINDOW, MIN_WINDOW] = [10, 4];
const [FIRST_TIMEOUT_MS, MIN_TIMEOUT_MS, MAX_BACKOFF_MS] = [500, 200, 4000];
/** In round trips: how long a segment may lag behind a later one before it counts as lost (RFC 8985). */
const [MIN_SLACK, MAX_SLACK] = [0.25, 2];
const MIN_SLACK_MS = 2;

export class CongestionControl {
  inFlight = 0;
  private window: number;
  private threshold = Infinity;
  private shrunkAt = -Infinity;
  private rttMs: number | undefined;
  private latestMs = 0;
  private deviationMs = 0;
  private slack = MIN_SLACK;

  constructor(private readonly maxWindow: number) {
    this.window = Math.min(FIRST_WINDOW, maxWindow);
  }

  get hasRoom(): boolean {
    return this.inFlight + 1 <= this.window;
  }

  /** The age at which a segment that was overtaken is lost. */
  get lossDelayMs(): number {
    const rttMs = Math.max(this.rttMs ?? 0, this.latestMs);
    return rttMs + Math.max(rttMs * this.slack, MIN_SLACK_MS);
  }

  /** How long to wait for an answer, after so many waits in vain. */
  timeoutMs(misses: number): number {
    const firstMs = this.rttMs === undefined ? FIRST_TIMEOUT_MS : this.rttMs + 4 * this.deviationMs;
    return Math.max(firstMs, Math.min(Math.max(firstMs, MIN_TIMEOUT_MS) * 2 ** misses, MAX_BACKOFF_MS));
  }

  measured(sampleMs: number): void {
    const { rttMs } = this;
    this.latestMs = sampleMs;
    this.deviationMs = rttMs === undefined ? sampleMs / 2 : 0.75 * this.deviationMs + 0.25 * Math.abs(rttMs - sampleMs);
    this.rttMs = rttMs === undefined ? sampleMs : 0.875 * rttMs + 0.125 * sampleMs;
  }

  /** The window grows only while it is in use, and not for what was sent before it last shrank. */
  arrived(sentAt: number, inFlightThen: number): void {
    this.inFlight--;
    if (sentAt < this.shrunkAt || 2 * inFlightThen < this.window) return;
    this.window = Math.min(this.maxWindow, this.window + (this.window < this.threshold ? 1 : 1 / this.window));
  }

  lost(sentAt: number, now: number): void {
    this.inFlight--;
    if (sentAt < this.shrunkAt) return;
    this.shrunkAt = now;
    this.window = this.threshold = Math.min(this.maxWindow, Math.max(MIN_WINDOW, this.window / 2));
    this.slack = Math.max(MIN_SLACK, this.slack * 0.9);
  }

  /** A segment that was taken for lost was only late. */
  reordered(): void {
    this.slack = Math.min(MAX_SLACK, this.slack + MIN_SLACK);
  }
}
