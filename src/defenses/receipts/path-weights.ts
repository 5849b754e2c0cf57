/** Turns a source's blame into the weight of a path. The blame travels in the source's requests, and steers only its own traffic. */
import type { Address } from '../../base/address.ts';
import { type PackedKey, packedKey } from '../../base/cache.ts';
import type { Seek } from './messages.ts';

/** All the nodes of a path, both ends included. */
export type Path = readonly Address[];
export type WeightTable = Pick<Seek, 'nodes' | 'links'>;

export const EIGHTHS = 8;
/** A request carries this many of the most blamed nodes and links. */
export const MOST_TOLD = { nodes: 96, links: 8 };
const STEEPNESS = 4;
/** A path with this much blame in its weight is suspect. It is taken only when a search finds no other. */
const SUSPECT = 6;

/** A link has the same key from either end. */
export const linkKey = (one: Address, other: Address): PackedKey =>
  packedKey(Math.min(one, other), Math.max(one, other));

export const isWithinBounds = ({ nodes, links }: WeightTable): boolean =>
  nodes.length <= MOST_TOLD.nodes && links.length <= MOST_TOLD.links;

const weightOf = (blame: number): number => STEEPNESS * (blame / EIGHTHS) ** 2;

export class Weights {
  constructor(private readonly table: WeightTable) {}

  isSuspect(path: Path): boolean {
    return this.of(path) - (path.length - 1) >= SUSPECT;
  }

  ofRelay(relay: Address): number {
    return weightOf(this.table.nodes.find(({ node }) => node === relay)?.blame ?? 0);
  }

  /** 1 for each hop, and more for each relay and link that is blamed. The lists are short, and most are searched once. */
  of(path: Path): number {
    const last = path.length - 1;
    let weight = last;
    for (const { node, blame } of this.table.nodes) {
      const at = path.indexOf(node, 1);
      if (at > 0 && at < last) weight += weightOf(blame);
    }
    for (const { one, other, blame } of this.table.links) {
      const at = path.indexOf(one);
      if (at >= 0 && (path[at + 1] === other || (at > 0 && path[at - 1] === other)))
        weight += (2 * STEEPNESS * blame) / EIGHTHS;
    }
    return weight;
  }
}
