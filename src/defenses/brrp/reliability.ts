/** The reliability table (section 5 B), and what neighbours' HELLOs say of theirs (section 5 D). */
import type { Address } from '../../base/address.ts';
import { Cache } from '../../base/cache.ts';
import { MAX_NEIGHBORS } from '../../core/link/neighbors.ts';
import type { Distrust, Node } from '../../core/plugin.ts';
import { MAX_NAMED } from './messages.ts';

export interface Limits {
  readonly threshold: number;
  readonly trials: number;
  /** Milliseconds. */
  readonly memory: number;
}

/** α counts the routes tried through a neighbour, and β those that reached their destination. */
interface ReliabilityCounts {
  readonly alpha: number;
  readonly beta: number;
}

const REASONS = { low: 'its reliability ratio is below the threshold', named: 'a neighbour’s HELLO names it' };

const STRANGER: ReliabilityCounts = { alpha: 0, beta: 0 };

export class Reliability {
  private readonly table: Cache<Address, ReliabilityCounts>;
  private readonly named: Cache<Address, true>;

  constructor(
    private readonly node: Node,
    private readonly limits: Limits,
  ) {
    this.table = new Cache(node, MAX_NEIGHBORS, limits.memory);
    this.named = new Cache(node, MAX_NEIGHBORS, limits.memory);
  }

  counts(neighbor: Address): ReliabilityCounts {
    return this.table.get(neighbor) ?? STRANGER;
  }

  ratio(neighbor: Address): number {
    const { alpha, beta } = this.counts(neighbor);
    return beta / (alpha + 1);
  }

  /** Negative if `a` is the more reliable. A stranger and a node that has only failed both have the ratio 0. */
  compare(a: Address, b: Address): number {
    return this.ratio(b) - this.ratio(a) || this.counts(a).alpha - this.counts(b).alpha;
  }

  /** A node's own good experience outweighs what it is told. */
  shuns(neighbor: Address): boolean {
    return this.isLow(neighbor) || (this.named.has(neighbor) && this.ratio(neighbor) < this.limits.threshold);
  }

  distrusts(): Distrust[] {
    const known = new Set([...this.table.keys(), ...this.named.keys()]);
    return [...known]
      .filter((suspect) => this.shuns(suspect))
      .map((suspect) => ({ suspect, blocked: true, reason: this.isLow(suspect) ? REASONS.low : REASONS.named }));
  }

  record(neighbor: Address, outcome: 'delivered' | 'lost'): void {
    const { alpha, beta } = this.counts(neighbor);
    this.watching(neighbor, REASONS.low, () =>
      this.table.set(neighbor, { alpha: alpha + 1, beta: beta + Number(outcome === 'delivered') }),
    );
  }

  /** For this node's HELLOs: only what it has found out itself. */
  suspects(): Address[] {
    return this.table
      .keys()
      .filter((neighbor) => this.isLow(neighbor))
      .slice(-MAX_NAMED);
  }

  hear(suspects: readonly Address[]): void {
    for (const suspect of suspects) {
      if (suspect === this.node.address) continue;
      this.watching(suspect, REASONS.named, () => this.named.set(suspect, true));
    }
  }

  private isLow(neighbor: Address): boolean {
    return this.counts(neighbor).alpha >= this.limits.trials && this.ratio(neighbor) < this.limits.threshold;
  }

  private watching(suspect: Address, reason: string, change: () => void): void {
    const before = this.shuns(suspect);
    change();
    if (!before && this.shuns(suspect)) this.node.emit({ type: 'blocked', suspect, reason });
  }
}
