/** The receiving half of a stream: puts segments in order, and takes no more than its reader has made room for. */
import { type Ack, type Segment, unwrap, wrap } from '../../src/runtime/layouts/forward.ts';

export interface StreamReader {
  /** Each call takes up a segment's room, until `consumed` gives it back. */
  data(bytes: Uint8Array): void;
  end(): void;
}

export class Receiver {
  owesAck = false;
  hasEnded = false;
  /** Those that came early: all between `next` and `limit`. */
  private readonly held = new Map<number, Pick<Segment, 'content' | 'last'>>();
  private unread = 0;
  private toldLimit: number;
  private stamp: number | undefined;

  constructor(
    private next: number,
    private readonly window: number,
    private readonly segmentBytes: number,
  ) {
    this.toldLimit = this.limit;
  }

  get isRead(): boolean {
    return this.unread === 0;
  }

  private get limit(): number {
    return this.next + this.window - this.unread;
  }

  receive({ content, last, stamp, ...segment }: Segment, reader: StreamReader): void {
    const number = unwrap(segment.number, this.next);
    if (content.length > this.segmentBytes) return;
    this.owesAck = true;
    this.stamp = stamp;
    if (this.hasEnded || number < this.next || number >= this.limit || this.held.has(number)) return;
    // A copy, since a view would keep the whole of the link's buffer.
    this.held.set(number, { content: new Uint8Array(content), last });
    for (let due = this.held.get(this.next); due; due = this.held.get(this.next)) {
      this.held.delete(this.next++);
      if (due.content.length > 0) {
        this.unread++;
        reader.data(due.content);
      }
      if (!due.last) continue;
      this.hasEnded = true;
      this.held.clear();
      reader.end();
    }
  }

  consumed(): void {
    this.unread--;
    if (!this.hasEnded && this.limit - this.toldLimit >= this.window / 2) this.owesAck = true;
  }

  acknowledge(): Ack {
    const { next, limit, stamp } = this;
    const held = new Uint8Array(this.held.size > 0 ? Math.ceil(this.window / 8) : 0);
    for (const number of this.held.keys()) {
      const bit = number - next;
      held[bit >> 3] = (held[bit >> 3] as number) | (0x80 >> (bit & 7));
    }
    [this.owesAck, this.stamp, this.toldLimit] = [false, undefined, limit];
    return { next: wrap(next), limit: wrap(limit), stamp: stamp ?? 0, timed: stamp !== undefined, held };
  }
}
