/** All arithmetic on sequence numbers (RFC 3561, section 6.1). */

export type Sequence = number & { readonly brand: 'Sequence' };

export const MAX_SEQUENCE = 0xffffffff as Sequence;

/** Positive if `a` is newer than `b`, negative if it is older. */
export type Compare = (a: Sequence, b: Sequence) => number;

export const COMPARISONS = {
  signed: (a, b) => (a - b) | 0,
  /** Against the RFC, but common in simulations of the black hole. */
  unsigned: (a, b) => a - b,
} as const satisfies Record<string, Compare>;

export function toSequence(value: number): Sequence {
  return (value >>> 0) as Sequence;
}

export function advance(sequence: Sequence, steps = 1): Sequence {
  return toSequence(sequence + steps);
}

/** The newer of two numbers, of which the second may be unknown. */
export function newest(compare: Compare, a: Sequence, b: Sequence | undefined): Sequence {
  return b !== undefined && compare(b, a) > 0 ? b : a;
}
