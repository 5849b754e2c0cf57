/**
 * Keeps a fast flow within the narrowest link of its path, as TCP does (RFC 5681). What such a flow loses is at first
 * taken for its own doing: it slows down, and audits only if that does not help. This outlasts each lane, whose own
 * window is there to give a dropper little.
 */
import type { Clock } from '../../base/cache.ts';
import { RecentCount } from './recent-count.ts';
import type { PendingPacket } from './send-queue.ts';

const FRAMES = { least: 4, most: 512 };
/** Half of what a daemon asks for as its socket's buffer. */
const MOST_BYTES = 2 * 2 ** 20;
/** A flow is fast if so many of its packets have come from the application, or been delivered, in about so long. */
const FAST = { packets: 64, ms: 1000 };

export class Congestion {
  private frames = FRAMES.most;
  private readonly packets: RecentCount;

  /** Without `resend` no loss is excused, since none is made up for. */
  constructor(
    clock: Clock,
    private readonly resend: boolean,
  ) {
    this.packets = new RecentCount(clock, FAST.ms);
  }

  get isFast(): boolean {
    return this.resend && this.packets.value >= FAST.packets;
  }

  allows(inFlight: number, { packet }: PendingPacket): boolean {
    return inFlight < this.frames && inFlight * packet.payload.length < MOST_BYTES;
  }

  count(packets: number): void {
    this.packets.add(packets);
  }

  delivered(count: number): void {
    this.count(count);
    this.frames = Math.min(this.frames + count / this.frames, FRAMES.most);
  }

  /** Frames are lost, of so many under way. Returns whether the flow can slow down for it. */
  yields(inFlight: number): boolean {
    const used = Math.min(inFlight, this.frames);
    if (!this.isFast || used < 2 * FRAMES.least) return false;
    this.frames = used / 2;
    return true;
  }
}
