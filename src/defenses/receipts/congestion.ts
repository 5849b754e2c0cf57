/**
 * How much a fast flow may have under way, so that it does not overflow a relay's buffer and blame the relay for it.
 * It outlasts each lane, whose own window is there to give a dropper little.
 */
import type { Held } from './backlog.ts';

/** A flow with fewer frames under way is not what fills a buffer. */
const FRAMES = { least: 32, blameless: 40, most: 512 };
/** Half of what a daemon asks for as its socket's buffer. */
const MOST_BYTES = 2 * 2 ** 20;

export class Congestion {
  private frames = FRAMES.most;
  /** Until so many more are delivered, a loss is of the same overflow. */
  private recovering = 0;

  allows(flying: number, { packet }: Held): boolean {
    return flying < this.frames && flying * packet.payload.length < MOST_BYTES;
  }

  /** As TCP does (RFC 5681): one more in each round trip, and half after a loss. */
  delivered(count: number): void {
    this.recovering -= count;
    this.frames = Math.min(this.frames + count / this.frames, FRAMES.most);
  }

  lost(flying: number): void {
    if (flying <= FRAMES.blameless || this.recovering > 0) return;
    this.frames = Math.max(flying / 2, FRAMES.least);
    this.recovering = this.frames;
  }
}
