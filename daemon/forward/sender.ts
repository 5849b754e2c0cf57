/** The sending half of a stream: cuts bytes into segments, and repeats each until it has arrived. */
import { type Ack, type Segment, unwrap, wrap } from '../../src/runtime/layouts/forward.ts';
import type { CongestionControl } from './congestion-control.ts';

/** A writer is asked to wait once this much is not yet cut into segments. */
const [BACKLOG_BYTES, BACKLOG_CHUNKS] = [65_536, 256];
const MAX_RTT_MS = 30_000;

interface Sent {
  readonly number: number;
  readonly content: Uint8Array;
  readonly last: boolean;
  state: 'inFlight' | 'lost' | 'arrived';
  /** The time of its latest transmission in microseconds, which no other transmission shares. */
  stamp: number;
  inFlightThen: number;
  wasLost: boolean;
}

export class Sender {
  private readonly backlog: Uint8Array[] = [];
  private backlogBytes = 0;
  /** From the oldest segment that has not arrived: at most a window of them. */
  private readonly sent: Sent[] = [];
  private state: 'open' | 'ending' | 'ended' = 'open';
  private limit: number;
  private stamp = -Infinity;
  private arrivedStamp = -Infinity;
  private lossAt = Infinity;
  private probeAt = Infinity;
  private misses = 0;

  constructor(
    private readonly path: CongestionControl,
    private next: number,
    private readonly window: number,
    private readonly segmentBytes: number,
  ) {
    this.limit = next + window;
  }

  get hasRoom(): boolean {
    return this.backlogBytes < BACKLOG_BYTES && this.backlog.length < BACKLOG_CHUNKS;
  }

  get isDone(): boolean {
    return this.state === 'ended' && this.sent.length === 0;
  }

  get deadline(): number {
    return Math.min(this.lossAt, this.probeAt);
  }

  private get hasMore(): boolean {
    return this.backlogBytes > 0 || this.state === 'ending';
  }

  write(bytes: Uint8Array): void {
    if (this.state !== 'open' || bytes.length === 0) return;
    this.backlog.push(bytes);
    this.backlogBytes += bytes.length;
  }

  end(): void {
    if (this.state === 'open') this.state = 'ending';
  }

  acknowledge({ held, timed, ...ack }: Ack, now: number): void {
    const [next, limit] = [unwrap(ack.next, this.next), unwrap(ack.limit, this.next)];
    if (next > this.next) return;
    let hasProgressed = limit > this.limit && this.sent.length === 0;
    this.limit = Math.max(this.limit, limit);
    const stamp = unwrap(ack.stamp, this.stamp);
    const isTimed = timed && stamp <= this.stamp && now - stamp / 1000 < MAX_RTT_MS;
    if (isTimed) {
      this.path.measured(Math.max(0, now - stamp / 1000));
      this.arrivedStamp = Math.max(this.arrivedStamp, stamp);
    }
    for (const sent of this.sent) {
      const bit = sent.number - next;
      if (sent.state === 'arrived' || (bit >= 0 && !((held[bit >> 3] ?? 0) & (0x80 >> (bit & 7))))) continue;
      if (sent.state === 'inFlight') this.path.arrived(sent.stamp / 1000, sent.inFlightThen);
      if (sent.state === 'lost' || (sent.wasLost && isTimed && this.arrivedStamp < sent.stamp)) this.path.reordered();
      sent.state = 'arrived';
      hasProgressed = true;
    }
    while (this.sent[0]?.state === 'arrived') this.sent.shift();
    if (hasProgressed) [this.misses, this.probeAt] = [0, Infinity];
    this.findLosses(now);
  }

  /**
   * Silence alone proves no loss, since the mesh may be holding everything while it looks for a route. So a timeout
   * repeats one segment, whose answer shows what is missing. With none to repeat, the receiver is asked for its limit.
   */
  tick(now: number): Segment | 'ask' | undefined {
    if (now >= this.lossAt) this.findLosses(now);
    if (now < this.probeAt) return undefined;
    this.probeAt = now + this.path.timeoutMs(++this.misses);
    return this.sent[0] ? this.send(this.sent[0], now) : 'ask';
  }

  /** The next segment that the path and the receiver have room for. */
  take(now: number): Segment | undefined {
    const sent = this.path.hasRoom ? (this.sent.find(({ state }) => state === 'lost') ?? this.cut()) : undefined;
    const isWaiting = this.sent.length > 0 || (this.hasMore && this.next >= this.limit);
    if (isWaiting && this.probeAt === Infinity) this.probeAt = now + this.path.timeoutMs(this.misses);
    return sent && this.send(sent, now);
  }

  /** Gives its share of the path back. */
  abandon(): void {
    for (const { state } of this.sent.splice(0)) if (state === 'inFlight') this.path.inFlight--;
  }

  private findLosses(now: number): void {
    this.lossAt = Infinity;
    for (const sent of this.sent) {
      if (sent.state !== 'inFlight' || sent.stamp >= this.arrivedStamp) continue;
      const lossAt = sent.stamp / 1000 + this.path.lossDelayMs;
      if (lossAt > now) this.lossAt = Math.min(this.lossAt, lossAt);
      else {
        [sent.state, sent.wasLost] = ['lost', true];
        this.path.lost(sent.stamp / 1000, now);
      }
    }
  }

  private cut(): Sent | undefined {
    if (!this.hasMore || this.next >= this.limit || this.sent.length >= this.window) return undefined;
    const pieces: Uint8Array[] = [];
    for (let room = this.segmentBytes; room > 0 && this.backlog[0]; ) {
      const piece = this.backlog[0].subarray(0, room);
      if (piece.length === this.backlog[0].length) this.backlog.shift();
      else this.backlog[0] = this.backlog[0].subarray(room);
      pieces.push(piece);
      room -= piece.length;
    }
    const content = pieces.length === 1 ? (pieces[0] as Uint8Array) : Buffer.concat(pieces);
    this.backlogBytes -= content.length;
    const last = this.state === 'ending' && this.backlogBytes === 0;
    if (last) this.state = 'ended';
    const sent: Sent = { number: this.next++, content, last, state: 'lost', stamp: 0, inFlightThen: 0, wasLost: false };
    this.sent.push(sent);
    return sent;
  }

  private send(sent: Sent, now: number): Segment {
    if (sent.state !== 'inFlight') this.path.inFlight++;
    sent.state = 'inFlight';
    sent.inFlightThen = this.path.inFlight;
    sent.stamp = this.stamp = Math.max(this.stamp + 1, Math.ceil(now * 1000));
    return { number: wrap(sent.number), stamp: wrap(sent.stamp), last: sent.last, content: sent.content };
  }
}
