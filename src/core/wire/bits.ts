/** Reads and writes bits, most significant first. */
import { MAX_LIST_LENGTH } from './layout.ts';

/** Reads on past the end, as zeros, and notes the first fault: hostile input costs no exception. */
export class BitReader {
  fault: string | undefined;
  private bit = 0;

  constructor(private readonly source: Uint8Array) {}

  get remaining(): number {
    return this.source.length - (this.bit >>> 3);
  }

  uint(bits: number): number {
    const end = this.bit + bits;
    let value = 0;
    for (let at = this.bit >>> 3; at * 8 < end; at++) value = value * 256 + (this.source[at] ?? 0);
    if (end > this.source.length * 8) this.fault ??= 'cut short';
    const aligned = (this.bit | bits) % 8 === 0;
    this.bit = end;
    return aligned ? value : (value >>> (-end & 7)) & ((1 << bits) - 1);
  }

  bytes(length: number): Uint8Array {
    if (length > this.remaining) this.fault ??= 'cut short';
    const start = this.bit >>> 3;
    this.bit += length * 8;
    return this.source.subarray(start, start + length);
  }

  rest(): Uint8Array {
    return this.bytes(Math.max(0, this.remaining));
  }

  list<T>(min: number, item: () => T): T[] {
    const count = this.uint(8);
    if (count < min) this.fault ??= 'an empty list';
    const items: T[] = [];
    while (items.length < count && !this.fault) items.push(item());
    return items;
  }
}

/** Up to this many bytes are copied faster one by one than through a view. */
const SHORT_BYTES = 64;

/** Throws on a value that does not fit its field: that is the caller's bug, never the network's. */
export class BitWriter {
  private target = new Uint8Array(256);
  private bit = 0;
  private tail: Uint8Array | undefined;

  /** A copy of what was written. The writer is then empty. */
  finish(): Uint8Array {
    const { target, tail } = this;
    const length = this.bit >>> 3;
    const written = Buffer.allocUnsafe(length + (tail?.length ?? 0));
    if (length > SHORT_BYTES) written.set(new Uint8Array(target.buffer, 0, length));
    else for (let at = 0; at < length; at++) written[at] = target[at] as number;
    if (tail) written.set(tail, length);
    this.clear();
    return written;
  }

  clear(): void {
    this.bit = 0;
    this.tail = undefined;
  }

  uint(bits: number, value: number): void {
    if (value >>> 0 !== value || (bits < 32 && value >>> bits !== 0)) {
      throw new RangeError(`${value} does not fit in ${bits} bits`);
    }
    this.reserve(5);
    for (let left = bits; left > 0; ) {
      const at = this.bit >>> 3;
      const free = 8 - (this.bit & 7);
      const taken = Math.min(free, left);
      left -= taken;
      const chunk = ((value >>> left) & ((1 << taken) - 1)) << (free - taken);
      this.target[at] = free === 8 ? chunk : (this.target[at] as number) | chunk;
      this.bit += taken;
    }
  }

  bytes(value: Uint8Array, length = value.length): void {
    if (value.length !== length) throw new RangeError(`${value.length} bytes given for a field of ${length}`);
    this.reserve(length);
    this.target.set(value, this.bit >>> 3);
    this.bit += length * 8;
  }

  /** The last field, which may be long, and is copied only once. */
  rest(value: Uint8Array): void {
    this.tail = value;
  }

  list<T>(min: number, items: readonly T[], write: (item: T) => void): void {
    if (items.length > MAX_LIST_LENGTH) throw new RangeError(`a list holds at most ${MAX_LIST_LENGTH} items`);
    if (items.length < min) throw new RangeError(`this list holds at least ${min} items`);
    this.uint(8, items.length);
    for (const item of items) write(item);
  }

  private reserve(length: number): void {
    const used = (this.bit + 7) >>> 3;
    if (used + length <= this.target.length) return;
    const larger = new Uint8Array(Math.max(used + length, this.target.length * 2));
    larger.set(this.target);
    this.target = larger;
  }
}
