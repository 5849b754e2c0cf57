/**
 * The links that frames have lately named, from which a source can guess a path without a flood. None is verified:
 * a guess costs one packet to try, and only a receipt proves it.
 */
import type { Address } from '../../base/address.ts';
import { Cache, type Clock, type PackedKey } from '../../base/cache.ts';
import { TokenBucket } from '../../base/token-bucket.ts';
import { linkKey, type Path, type Weights } from './path-weights.ts';

const MAX_LINKS = 2048;
const MEMORY_MS = 15_000;
/** A link weighs one hop more for each such time since it was heard of. */
const STALE_MS = 4000;
/** The copies of one flood name the same links again and again. */
const SAME_NEWS_MS = 250;
const GUESSES_PER_SECOND = 50;

interface CachedLink {
  readonly one: Address;
  readonly other: Address;
  readonly heardAt: number;
}

export class LinkCache {
  private readonly links: Cache<PackedKey, CachedLink>;
  private readonly allowance: TokenBucket;

  constructor(
    private readonly clock: Clock,
    private readonly isCertified: (node: Address) => boolean,
  ) {
    this.links = new Cache(clock, MAX_LINKS, MEMORY_MS);
    this.allowance = new TokenBucket(clock, GUESSES_PER_SECOND);
  }

  learn(path: Path): void {
    const { now } = this.clock;
    for (let at = 1; at < path.length; at++) {
      const [one, other] = [path[at - 1] as Address, path[at] as Address];
      const key = linkKey(one, other);
      const heardAt = this.links.get(key)?.heardAt ?? -Infinity;
      if (heardAt < now - SAME_NEWS_MS) this.links.set(key, { one, other, heardAt: now });
    }
  }

  forget(one: Address, other: Address): void {
    this.links.delete(linkKey(one, other));
  }

  /** The lightest path, by Dijkstra's search. */
  guess(source: Address, destination: Address, weights: Weights): Path | undefined {
    if (!this.allowance.take()) return undefined;
    const around = this.byNode();
    const done = new Set<Address>();
    const open = new Map<Address, { path: Path; weight: number }>([[source, { path: [source], weight: 0 }]]);
    while (open.size > 0) {
      const [node, best] = [...open].reduce((a, b) => (b[1].weight < a[1].weight ? b : a));
      if (node === destination) return best.path;
      open.delete(node);
      done.add(node);
      for (const { one, other, heardAt } of around.get(node) ?? []) {
        const next = one === node ? other : one;
        if (done.has(next) || !this.isCertified(next)) continue;
        const toRelay = next === destination ? 0 : weights.ofRelay(next);
        const weight = best.weight + weights.of([node, next]) + toRelay + (this.clock.now - heardAt) / STALE_MS;
        if (weight < (open.get(next)?.weight ?? Infinity)) open.set(next, { path: [...best.path, next], weight });
      }
    }
    return undefined;
  }

  private byNode(): Map<Address, CachedLink[]> {
    const around = new Map<Address, CachedLink[]>();
    for (const link of this.links.values())
      for (const end of [link.one, link.other]) (around.get(end) ?? around.set(end, []).get(end))?.push(link);
    return around;
  }
}
