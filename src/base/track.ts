/** Positions, and movement over time. The view's page imports this too, so it imports nothing. */

export type Position = readonly [x: number, y: number];

/** Where a node is at a time. Between two waypoints it moves straight and steadily; two at one time make a jump. */
export type Waypoint = readonly [atMs: number, x: number, y: number];

/** At least one waypoint, in order of time. The node stands still before the first and after the last. */
export type Track = readonly Waypoint[];

export const distance = (a: Position, b: Position): number => Math.hypot(a[0] - b[0], a[1] - b[1]);

/** The index of the last entry at or before that time, or -1. */
export function latestAt(entries: readonly (readonly [atMs: number, ...unknown[]])[], atMs: number): number {
  let [low, high] = [0, entries.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((entries[middle] as Waypoint)[0] <= atMs) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}

export function positionOn(track: Track, atMs: number): Position {
  const leg = latestAt(track, atMs);
  const [last, next] = [track[Math.max(leg, 0)] as Waypoint, track[leg + 1]];
  if (leg < 0 || !next) return [last[1], last[2]];
  const share = (atMs - last[0]) / (next[0] - last[0]);
  return [last[1] + share * (next[1] - last[1]), last[2] + share * (next[2] - last[2])];
}
