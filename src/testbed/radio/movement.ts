/** Where the nodes are, and who is near whom. */
import type { Waypoint } from '../../base/track.ts';
import type { PlannedNode } from '../scenario/plan.ts';

export type Placement = Pick<PlannedNode, 'at' | 'track'>;

/** `leg` is the index of the last waypoint that lies at or before that time, or 0. */
function coordinateOn(track: readonly Waypoint[], leg: number, atMs: number, axis: 1 | 2): number {
  const last = track[leg] as Waypoint;
  if (leg + 1 === track.length || atMs <= last[0]) return last[axis];
  const next = track[leg + 1] as Waypoint;
  return last[axis] + ((atMs - last[0]) / (next[0] - last[0])) * (next[axis] - last[axis]);
}

/** Nodes without a position are all in one place. */
export class Movement {
  /** When the last node comes to rest. */
  readonly endMs: number;
  private readonly x: Float64Array;
  private readonly y: Float64Array;
  private readonly legs: Uint32Array;
  /** The nodes from west to east, and each one's place in that order. */
  private readonly order: number[];
  private readonly ranks: Uint32Array;

  constructor(private readonly nodes: readonly Placement[]) {
    this.endMs = nodes.reduce((end, { track }) => Math.max(end, track?.at(-1)?.[0] ?? 0), 0);
    this.x = Float64Array.from(nodes, ({ at }) => at?.[0] ?? 0);
    this.y = Float64Array.from(nodes, ({ at }) => at?.[1] ?? 0);
    this.legs = new Uint32Array(nodes.length);
    this.ranks = new Uint32Array(nodes.length);
    this.order = [...nodes.keys()];
    this.moveTo(0);
  }

  /** Time only goes forward. */
  moveTo(atMs: number): void {
    const { nodes, x, y, legs, order, ranks } = this;
    for (let node = 0; node < nodes.length; node++) {
      const track = nodes[node]?.track;
      if (!track) continue;
      let leg = legs[node] as number;
      while (leg + 1 < track.length && (track[leg + 1] as Waypoint)[0] <= atMs) leg++;
      legs[node] = leg;
      x[node] = coordinateOn(track, leg, atMs, 1);
      y[node] = coordinateOn(track, leg, atMs, 2);
    }
    // An insertion sort, because little has changed since the last step.
    for (let rank = 0; rank < order.length; rank++) {
      const node = order[rank] as number;
      let at = rank;
      for (; at > 0 && (x[order[at - 1] as number] as number) > (x[node] as number); at--)
        order[at] = order[at - 1] as number;
      order[at] = node;
    }
    for (let rank = 0; rank < order.length; rank++) ranks[order[rank] as number] = rank;
  }

  /** The others within that distance. Only a strip from north to south need be searched. */
  near(node: number, metres: number): number[] {
    const { x, y, order } = this;
    const found: number[] = [];
    for (let step = -1; step <= 1; step += 2) {
      for (let rank = (this.ranks[node] as number) + step; rank >= 0 && rank < order.length; rank += step) {
        const other = order[rank] as number;
        const dx = (x[other] as number) - (x[node] as number);
        const dy = (y[other] as number) - (y[node] as number);
        if (Math.abs(dx) > metres) break;
        if (dx * dx + dy * dy <= metres * metres) found.push(other);
      }
    }
    return found;
  }
}
