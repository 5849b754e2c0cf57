/** The bounded map in which nodes keep what they remember. */

export interface Clock {
  readonly now: number;
}

export type PackedKey = number | string;

/**
 * A key that no other pair of 32-bit numbers has. It is a number, which is quicker than a string, in the two usual
 * cases: the second fits in 21 bits, or the two are addresses in one /11.
 */
export function packedKey(first: number, second: number): PackedKey {
  if (first >= 0 && second >= 0) {
    if (second < 2 ** 21) return first * 2 ** 21 + second;
    if (first >>> 21 === second >>> 21) return -1 - (first * 2 ** 21 + (second & 0x1fffff));
  }
  return `${first} ${second}`;
}

/** A limit or a time. As a function, it follows a node's parameters, which change when an attack begins or ends. */
export type Setting = number | (() => number);

export const current = (setting: Setting): number => (typeof setting === 'number' ? setting : setting());

/** A map that forgets: each entry after its lifetime, and the one set longest ago when it is full. */
export class Cache<K, V> {
  private readonly entries = new Map<K, { readonly value: V; readonly expiresAt: number }>();

  /** When the last entry goes. Most caches are empty most of the time, and then cost no lookup. */
  private emptyAt = Number.NEGATIVE_INFINITY;
  private sweepAt = Number.NEGATIVE_INFINITY;
  /**
   * Yields the oldest key. Evictions share it, since a new iterator must first step over every deleted entry. An idle
   * iterator keeps the Map's old storage alive, so it is dropped after as many sets as the cache had entries.
   */
  private oldest: { readonly keys: Iterator<K>; setsLeft: number } | undefined;

  constructor(
    private readonly clock: Clock,
    private readonly limit: Setting,
    private readonly lifetimeMs: Setting = Number.POSITIVE_INFINITY,
  ) {}

  get(key: K): V | undefined {
    if (this.emptyAt <= this.clock.now) return undefined;
    const entry = this.entries.get(key);
    return entry && entry.expiresAt > this.clock.now ? entry.value : undefined;
  }

  has(key: K): boolean {
    return this.get(key) !== undefined;
  }

  set(key: K, value: V): V {
    const { now } = this.clock;
    this.entries.delete(key);
    if (now >= this.sweepAt) this.sweep(now);
    if (this.oldest && --this.oldest.setsLeft < 0) this.oldest = undefined;
    while (this.entries.size >= Math.max(current(this.limit), 1)) {
      this.oldest ??= { keys: this.entries.keys(), setsLeft: this.entries.size };
      this.entries.delete(this.oldest.keys.next().value);
    }
    const expiresAt = now + current(this.lifetimeMs);
    this.emptyAt = Math.max(this.emptyAt, expiresAt);
    this.entries.set(key, { value, expiresAt });
    return value;
  }

  /** For a cache that serves as a set. Returns whether the key was new; a known one keeps its old lifetime. */
  add(this: Cache<K, true>, key: K): boolean {
    return !this.has(key) && this.set(key, true);
  }

  delete(key: K): boolean {
    return this.entries.delete(key);
  }

  keys(): K[] {
    return [...this].map(([key]) => key);
  }

  values(): V[] {
    const values: V[] = [];
    for (const { value, expiresAt } of this.entries.values()) if (expiresAt > this.clock.now) values.push(value);
    return values;
  }

  private sweep(now: number): void {
    this.sweepAt = now + current(this.lifetimeMs) / 4;
    for (const [key, { expiresAt }] of this.entries) {
      if (expiresAt > now) break;
      this.entries.delete(key);
    }
  }

  *[Symbol.iterator](): Iterator<[K, V]> {
    for (const [key, { value, expiresAt }] of this.entries) if (expiresAt > this.clock.now) yield [key, value];
  }
}
