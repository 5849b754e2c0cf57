/**
 * Judges sequence numbers by what the capture has shown so far. docs/wireshark.md gives the rule in words.
 * lua/suspicion.lua is its twin: change both.
 */
import { COMPARISONS, MAX_SEQUENCE, newest, type Sequence, toSequence } from '../core/wire/sequence.ts';
import type { SequenceClaim } from './sequence-claims.ts';

export const SUSPICION = {
  /** At RREQ_RATELIMIT, a node needs 14 hours to raise its number this much. */
  farLead: 500_000,
  /** A node that loses a route adds 1 to the number that it stored. */
  honestLead: 1,
  /** How long the number that a node gave for itself counts as current in a capture that misses frames. */
  freshSeconds: 2,
  /** When the table is full, it is emptied. */
  maxNodes: 65_536,
} as const;

const compare = COMPARISONS.signed;

interface Known {
  /** The newest number that was believed, whoever gave it, and the era in which that was. */
  number: Sequence;
  era: number;
  /** Present once the node itself has given its number. */
  own?: {
    readonly last: Sequence;
    /** The newest that it ever had. Others may still hold that after it has lost its state. */
    peak: Sequence;
    second: number;
  };
}

export class Suspicion {
  private readonly nodes = new Map<string, Known>();
  /** A new era begins when a node's own number falls: this may be another run, with all numbers back at 0. */
  private era = 0;
  /** Whether the capture has shown that it misses transmissions. */
  private partial = false;

  /** Learns from a message, and returns why its first suspicious number is so. */
  judge(from: string, time: number, claims: readonly SequenceClaim[]): string | undefined {
    const second = Math.floor(time);
    let first: string | undefined;
    for (const claim of claims) {
      if (this.nodes.size >= SUSPICION.maxNodes) this.nodes.clear();
      if (claim.owner === from) this.hearOwner(claim, second);
      else {
        const doubt = this.doubt(claim, second);
        if (doubt) first ??= `number ${claim.value} for ${claim.owner} ${doubt}`;
        else this.believe(claim);
      }
    }
    return first;
  }

  private hearOwner({ owner, value }: SequenceClaim, second: number): void {
    const known = this.nodes.get(owner);
    if (known?.own && known.era === this.era && compare(value, known.own.last) < 0) this.era++;
    const own = { last: value, peak: newest(compare, value, known?.own?.peak), second };
    this.nodes.set(owner, { number: value, era: this.era, own });
  }

  private doubt({ owner, value, role }: SequenceClaim, second: number): string | undefined {
    // 0 also stands for a number that is not known.
    if (value === 0) return undefined;
    const known = this.nodes.get(owner);
    const number = known?.era === this.era ? known.number : undefined;
    const own = known?.own;
    if (value === MAX_SEQUENCE && value - Math.max(number ?? 0, own?.peak ?? 0) >= SUSPICION.farLead) {
      return 'is the largest there is';
    }
    if (number === undefined) {
      if (role === 'reply' && value >= SUSPICION.farLead) return 'is very large, and nothing before it bears it out';
    } else if (compare(value, number) >= SUSPICION.farLead) return `is far ahead of ${number}, the last one believed`;
    if (!own || role === 'origin' || (this.partial && second - own.second > SUSPICION.freshSeconds)) return undefined;
    return compare(value, own.peak) > SUSPICION.honestLead ? `is ahead of its own, ${own.last}` : undefined;
  }

  private believe({ owner, value, role }: SequenceClaim): void {
    const known = this.nodes.get(owner) ?? { number: toSequence(0), era: -1 };
    const { own } = known;
    if (role === 'origin' && (!own || compare(value, own.peak) > 0)) {
      // A relay passes on what the owner was never heard to send.
      this.partial = true;
      if (own) own.second = Number.NEGATIVE_INFINITY;
    }
    if (value === 0) return;
    if (own && role !== 'stored') own.peak = newest(compare, own.peak, value);
    known.number = known.era === this.era ? newest(compare, known.number, value) : value;
    known.era = this.era;
    this.nodes.set(owner, known);
  }
}
