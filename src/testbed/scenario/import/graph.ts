/** From the links of a map to those of a plan. */
import { type PackedKey, packedKey } from '../../../base/cache.ts';
import type { Network } from '../network.ts';
import type { PlannedLink } from '../plan.ts';

export interface MapLink {
  readonly from: number;
  readonly to: number;
  readonly type?: string;
  /** The share of frames that arrive at `to`, and at `from`, if the map says. */
  readonly forth?: number;
  readonly back?: number;
}

/**
 * A link holds both ways, unless the map lists the way back by itself. Of parallel links the best counts. A direction
 * in which nothing arrives is none.
 */
export function directionsOf(links: readonly MapLink[]): PlannedLink[] {
  const listed = new Set(links.map(({ from, to, type }) => `${from} ${to} ${type}`));
  const best = new Map<PackedKey, PlannedLink>();
  const offer = (from: number, to: number, delivery: number | undefined) => {
    const loss = 1 - (delivery ?? 1);
    const rival = best.get(packedKey(from, to));
    if (from === to || loss === 1 || (rival && (rival.quality.loss ?? 0) <= loss)) return;
    best.set(packedKey(from, to), { from, to, quality: delivery === undefined ? {} : { loss } });
  };
  for (const { from, to, type, forth, back } of links) {
    offer(from, to, forth);
    if (!listed.has(`${to} ${from} ${type}`)) offer(to, from, back);
  }
  return [...best.values()];
}

/** The largest set of nodes that is connected by two-way links. */
export function largestPart({ sites, links = [] }: Network): Network {
  const keys = new Set(links.map(({ from, to }) => packedKey(from, to)));
  const neighbors = sites.map((): number[] => []);
  for (const { from, to } of links) if (keys.has(packedKey(to, from))) neighbors[from]?.push(to);
  const left = new Set(sites.keys());
  let largest = new Set<number>();
  for (const first of left) {
    const part = new Set([first]);
    for (const node of part) {
      left.delete(node);
      for (const neighbor of neighbors[node] ?? []) part.add(neighbor);
    }
    if (part.size > largest.size) largest = part;
  }
  const places = new Map([...largest].sort((a, b) => a - b).map((node, place) => [node, place]));
  return {
    sites: sites.filter((_, node) => places.has(node)),
    links: links.flatMap((link) => {
      const [from, to] = [places.get(link.from), places.get(link.to)];
      return from === undefined || to === undefined ? [] : [{ ...link, from, to }];
    }),
  };
}
