/** Randomness, which is handed to a router so that a simulation can repeat it. */
import { createHash, randomBytes } from 'node:crypto';

export interface Random {
  /** Uniform in [0, 1). For timing and choices, never for keys. */
  fraction(): number;
  /** For keys and nonces. */
  bytes(length: number): Uint8Array;
}

export const systemRandom: Random = { fraction: Math.random, bytes: randomBytes };

/** A repeatable stream. Streams with different labels are independent, so draws from one never shift another. */
export function seededRandom(seed: number, ...labels: (string | number)[]): Random {
  const name = JSON.stringify([seed, ...labels]);
  const state = createHash('sha256').update(name).digest();
  let [a, b, c, counter] = [0, 4, 8, 12].map((at) => state.readInt32BE(at)) as [number, number, number, number];
  let draws = 0;
  return {
    // Doty-Humphrey's Small Fast Counting generator, sfc32.
    fraction() {
      const output = (a + b + counter) | 0;
      counter = (counter + 1) | 0;
      a = b ^ (b >>> 9);
      b = (c + (c << 3)) | 0;
      c = (((c << 21) | (c >>> 11)) + output) | 0;
      return (output >>> 0) / 2 ** 32;
    },
    bytes: (length) => createHash('shake256', { outputLength: length }).update(`${name}${draws++}`).digest(),
  };
}

export function below(random: Random, limit: number): number {
  return Math.floor(random.fraction() * limit);
}

/** The items in a random order. A prefix of the result is a fair sample. */
export function shuffled<T>(random: Random, items: readonly T[]): T[] {
  return items
    .map((item) => ({ item, rank: random.fraction() }))
    .sort((a, b) => a.rank - b.rank)
    .map(({ item }) => item);
}
