/** Lets a file format be read from top to bottom while its bytes arrive in pieces. */

/** A step of reading, which pauses whenever it needs more bytes. */
export type ReadStep<T> = Generator<void, T, void>;

export class ByteQueue {
  /** How many bytes have been taken or skipped. */
  position = 0;
  /** Holds at most the longest `take` and one piece. */
  private held: Buffer = Buffer.alloc(0);

  get length(): number {
    return this.held.length;
  }

  push(piece: Buffer): void {
    this.held = this.held.length === 0 ? piece : Buffer.concat([this.held, piece]);
  }

  *peek(length: number): ReadStep<Buffer> {
    while (this.held.length < length) yield;
    return this.held.subarray(0, length);
  }

  *take(length: number): ReadStep<Buffer> {
    const bytes = yield* this.peek(length);
    this.drop(length);
    return bytes;
  }

  /** Keeps nothing, so the length may be anything that a file claims. */
  *skip(length: number): ReadStep<void> {
    let left = length - this.drop(length);
    while (left > 0) {
      yield;
      left -= this.drop(left);
    }
  }

  private drop(wanted: number): number {
    const length = Math.min(wanted, this.held.length);
    this.held = this.held.subarray(length);
    this.position += length;
    return length;
  }
}
