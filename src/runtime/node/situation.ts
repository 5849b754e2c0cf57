/** What a host tells a node about itself: where it is, how full its battery is, and whom the operator trusts. */

import type { Address } from '../../base/address.ts';
import type { Surroundings } from '../../core/node-view.ts';

export const MAX_ANCHORS = 1000;

export type Position = readonly [x: number, y: number];

/** Where a node is at a time. Between two waypoints it moves straight and steadily; two at one time make a jump. */
export type Waypoint = readonly [atMs: number, x: number, y: number];

/** What is left of a battery from that time on. */
export type Charge = readonly [atMs: number, level: number];

/** Plain data, so that it can be handed to another process. A plug-in sees only the present of it. */
export interface Situation {
  readonly track?: readonly Waypoint[];
  readonly battery?: readonly Charge[];
  readonly anchors?: readonly Address[];
  /** It runs the defense, and takes no part in routing. */
  readonly bystander?: boolean;
}

/** The index of the last entry at or before that time, or -1. */
function latest(entries: readonly (Waypoint | Charge)[], atMs: number): number {
  let [low, high] = [0, entries.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((entries[middle] as Waypoint)[0] <= atMs) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}

function positionOn(track: readonly Waypoint[], atMs: number): Position | undefined {
  const leg = latest(track, atMs);
  const [last, next] = [track[leg], track[leg + 1]];
  if (!last || !next) return (last ?? next)?.slice(1) as Position | undefined;
  const share = (atMs - last[0]) / (next[0] - last[0]);
  return [last[1] + share * (next[1] - last[1]), last[2] + share * (next[2] - last[2])];
}

export function surroundingsOf({ track = [], battery = [], anchors = [] }: Situation = {}): Surroundings {
  return {
    anchors,
    positionAt: (atMs) => positionOn(track, atMs),
    batteryAt: (atMs) => battery[latest(battery, atMs)]?.[1] ?? 1,
  };
}
