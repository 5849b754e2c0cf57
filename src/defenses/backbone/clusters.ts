/** Section III.C: k-means, with the BBNs kept as the grouping points. News of each spreads from HELLO to HELLO. */
import type { Address } from '../../base/address.ts';
import type { Node } from '../../core/plugin.ts';
import { MAX_HOP_COUNT } from '../../core/wire/messages.ts';
import type { VerifiedMember } from './chain-verifier.ts';
import { MAX_SEEDS, ROUNDS, roundsMs } from './constants.ts';
import type { Head } from './messages.ts';
import { metresBetween, placeOf } from './neighborhood.ts';

const MAX_HEADS = 2 * MAX_SEEDS;
const HEADS_PER_HELLO = 8;
/** Where positions are unknown, a hop counts as this far. */
const HOP_METRES = 250;
/** The unit in which a HELLO tells the age of its news. */
const AGE_UNIT_ROUNDS = 0.1;

interface HeardHead {
  readonly head: Head;
  readonly hops: number;
  readonly saidAt: number;
}

export class Clusters {
  /** When it is full, new BBNs wait for a place. */
  private readonly heard = new Map<Address, HeardHead>();

  constructor(
    private readonly node: Node,
    private readonly isBarred: (head: Head) => boolean,
  ) {}

  hear(heads: readonly Head[]): void {
    const { node, heard } = this;
    for (const head of heads) {
      const saidAt = node.now - head.age * roundsMs(node, AGE_UNIT_ROUNDS);
      const known = heard.get(head.head);
      if (known ? known.saidAt >= saidAt : heard.size >= MAX_HEADS) continue;
      const entry = { head, saidAt, hops: Math.min(head.hops + 1, MAX_HOP_COUNT) };
      if (head.head !== node.address && this.holds(entry)) heard.set(head.head, entry);
    }
  }

  round(): void {
    for (const [address, entry] of this.heard) if (!this.holds(entry)) this.heard.delete(address);
  }

  /** The other nodes that have led that cluster since then. */
  headsOf(cluster: number, since = -Infinity): Head[] {
    return [...this.heard.values()].flatMap(({ head, saidAt }) =>
      head.cluster === cluster && saidAt > since ? [head] : [],
    );
  }

  hopsTo(head: Address): number | undefined {
    return this.heard.get(head)?.hops;
  }

  /** The assignment step. The update step is the BBNs' own movement. */
  nearest(): Head | undefined {
    const here = placeOf(this.node);
    const distance = ({ head, hops }: HeardHead) => metresBetween(here, head.place) ?? hops * HOP_METRES;
    return [...this.heard.values()].sort((a, b) => distance(a) - distance(b))[0]?.head;
  }

  /** News ages by one more unit at each hop, so it can never come back fresher than it left. */
  tell(own: VerifiedMember | undefined): Head[] {
    const { node } = this;
    const heads = [...this.heard.values()]
      .sort((a, b) => a.hops - b.hops)
      .slice(0, HEADS_PER_HELLO)
      .map(({ head, hops, saidAt }) => {
        const age = Math.min(Math.ceil((node.now - saidAt) / roundsMs(node, AGE_UNIT_ROUNDS)) + 1, 0xff);
        return { ...head, hops, age };
      });
    if (!own) return heads;
    const { cluster, term } = own.chain;
    return [{ head: node.address, cluster, term, level: own.level, hops: 0, age: 1, place: placeOf(node) }, ...heads];
  }

  private holds({ head, saidAt }: HeardHead): boolean {
    const { node } = this;
    return (
      head.cluster < node.anchors.length && node.now - saidAt < roundsMs(node, ROUNDS.news) && !this.isBarred(head)
    );
  }
}
