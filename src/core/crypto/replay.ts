/** How far behind the newest frame a late one is still taken. */
export const WINDOW = 4096;

/** Remembers which counters have come, in a ring of bits (after RFC 6479). */
export class ReplayWindow {
  highest = -1;
  private readonly bits: Uint8Array;

  /** `size` is a multiple of 8. */
  constructor(private readonly size = WINDOW) {
    this.bits = new Uint8Array(size / 8);
  }

  isFresh(counter: number): boolean {
    return counter > this.highest - this.size && !this.has(counter);
  }

  /** Whether it is known to have come. */
  has(counter: number): boolean {
    if (counter > this.highest || counter <= this.highest - this.size || counter < 0) return false;
    return ((this.bits[(counter % this.size) >> 3] as number) & (1 << (counter & 7))) !== 0;
  }

  /** Only for a frame that has proved genuine, or a forgery could move the window. */
  mark(counter: number): void {
    for (let skipped = Math.max(this.highest + 1, counter - this.size); skipped < counter; skipped++)
      this.set(skipped, false);
    this.set(counter, true);
    this.highest = Math.max(this.highest, counter);
  }

  private set(counter: number, seen: boolean): void {
    const [at, bit] = [(counter % this.size) >> 3, 1 << (counter & 7)];
    this.bits[at] = seen ? (this.bits[at] as number) | bit : (this.bits[at] as number) & ~bit;
  }
}
