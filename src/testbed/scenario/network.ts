/** What a generator or an importer gives: nodes, and their places or links. */
import type { Waypoint } from '../../base/track.ts';
import type { PlannedLink, PlannedNode } from './plan.ts';

export const MAX_NODES = 20_000;
export const MAX_FLOWS = 20_000;
export const MAX_LINKS = 200_000;
/** This counts the waypoints of all nodes together. */
export const MAX_WAYPOINTS = 2_000_000;

export type Site = Pick<PlannedNode, 'name' | 'at' | 'track'>;

export interface Network {
  readonly sites: readonly Site[];
  readonly links?: readonly PlannedLink[];
  /** The time of the last entry in the file that it came from. */
  readonly lastMs?: number;
}

/** Tells the user of something that was assumed or left out. */
export type Note = (text: string) => void;

/** A node that follows at least one waypoint. If they are all in one place, it has no track. */
export function siteOn(number: number, track: readonly Waypoint[]): Site {
  const [, x, y] = track[0] as Waypoint;
  const moves = track.some((point) => point[1] !== x || point[2] !== y);
  return { name: String(number), at: [x, y], ...(moves && { track }) };
}
