/** Items that wait to be carried by a HELLO. Broadcasts get lost, so each item goes several times, after all that are newer. */
import { ROUNDS } from './constants.ts';

const MAX_WAITING = 256;

export class PiggybackQueue<T> {
  private readonly waiting: { readonly item: T; left: number }[] = [];

  constructor(private readonly times: number = ROUNDS.repeat) {}

  get isEmpty(): boolean {
    return this.waiting.length === 0;
  }

  /** Whether something has not gone even once. */
  get hasNews(): boolean {
    return this.waiting[0]?.left === this.times;
  }

  add(item: T): void {
    const firstRepeat = this.waiting.findIndex(({ left }) => left < this.times);
    this.waiting.splice(firstRepeat < 0 ? this.waiting.length : firstRepeat, 0, { item, left: this.times });
    if (this.waiting.length > MAX_WAITING) this.waiting.pop();
  }

  take(count = 1): T[] {
    const taken = this.waiting.splice(0, count);
    for (const entry of taken) if (--entry.left > 0) this.waiting.push(entry);
    return taken.map(({ item }) => item);
  }
}
