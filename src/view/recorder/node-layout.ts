/** Where the picture puts nodes that the scenario gives no place. */
import { distance, type Position, positionOn, type Track } from '../../base/track.ts';
import { goesByRange, type Plan } from '../../testbed/scenario/plan.ts';
import type { RunInfo } from '../protocol.ts';

/** The length of a link in the picture, as a share of the range. */
const LINK = 0.8;
const MAP = { aspect: 1.7, mostStretch: 1.5 };
const ROUNDS = 80;
const BEARINGS = 24;

export interface NodeLayout extends Pick<RunInfo, 'range' | 'byRange'> {
  readonly tracks: Track[];
}

export const standing = ([x, y]: Position): Track => [[0, x, y]];

export function layoutOf(plan: Plan): NodeLayout {
  const { nodes, links, radio } = plan;
  const given = nodes.flatMap(({ at, track }) => (track ? [track] : at ? [standing(at)] : []));
  if (goesByRange(plan)) return { tracks: given, range: radio.rangeMetres, byRange: true };
  if (links && given.length === nodes.length) {
    const place = (node: number) => positionOn(given[node] as Track, 0);
    const lengths = links.map(({ from, to }) => distance(place(from), place(to))).sort((a, b) => a - b);
    const usual = lengths[lengths.length >> 1];
    if (usual) return { tracks: given, range: usual / LINK, byRange: false };
  }
  const neighbors = nodes.map((): number[] => []);
  for (const { from, to } of links ?? []) {
    neighbors[from]?.push(to);
    neighbors[to]?.push(from);
  }
  const points = levelled(relaxed(hopCounts(neighbors)));
  return { tracks: points.map(standing), range: 1 / LINK, byRange: false };
}

/** Between every two nodes. Those that no path joins count as a little further apart than any others. */
function hopCounts(neighbors: readonly number[][]): number[][] {
  const found = neighbors.map((_, start) => {
    const hops = new Map([[start, 0]]);
    for (const [node, count] of hops)
      for (const next of neighbors[node] as number[]) if (!hops.has(next)) hops.set(next, count + 1);
    return hops;
  });
  const apart = 1 + found.reduce((most, hops) => Math.max(most, ...hops.values()), 0);
  return found.map((hops) => neighbors.map((_, node) => hops.get(node) ?? apart));
}

/** Stress majorization: each distance comes as near as it can to the hop count. */
function relaxed(hops: readonly number[][]): Position[] {
  const from = (node: number) => hops[node] as number[];
  const furthest = (counts: number[]) => counts.indexOf(Math.max(...counts));
  // It starts from the hop counts to four nodes at the rim, shaken so that no two nodes coincide.
  const west = from(furthest(from(0)));
  const east = from(furthest(west));
  const south = from(furthest(west.map((count, node) => Math.min(count, east[node] as number))));
  const north = from(furthest(south.map((count, node) => Math.min(count, west[node] as number, east[node] as number))));
  const between = (a: number[], b: number[], node: number) => ((a[node] as number) - (b[node] as number)) / 2;
  const points = hops.map(
    (_, node): Position => [
      between(west, east, node) + Math.cos(2.4 * node) / 4,
      between(south, north, node) + Math.sin(2.4 * node) / 4,
    ],
  );
  for (let round = 0; round < ROUNDS; round++) {
    for (const [node, own] of points.entries()) {
      let [x, y, weights] = [0, 0, 0];
      for (const [other, wanted] of from(node).entries()) {
        if (other === node) continue;
        const there = points[other] as Position;
        const [weight, stretch] = [wanted ** -2, wanted / (distance(own, there) || 1)];
        x += weight * (there[0] + stretch * (own[0] - there[0]));
        y += weight * (there[1] + stretch * (own[1] - there[1]));
        weights += weight;
      }
      if (weights > 0) points[node] = [x / weights, y / weights];
    }
  }
  return points;
}

/** Turned so that its long side lies level, with the first node on the left, and widened to the shape of a screen. */
function levelled(points: readonly Position[]): Position[] {
  const sum = (of: (point: Position) => number) => points.reduce((total, point) => total + of(point), 0);
  const [cx, cy] = [sum(([x]) => x) / points.length, sum(([, y]) => y) / points.length];
  const covariance = sum(([x, y]) => (x - cx) * (y - cy));
  const elongation = sum(([x, y]) => (x - cx) ** 2 - (y - cy) ** 2);
  const tilt = Math.atan2(2 * covariance, elongation) / 2;
  const [cos, sin] = [Math.cos(tilt), Math.sin(tilt)];
  const turned = points.map(([x, y]): Position => [(x - cx) * cos + (y - cy) * sin, (y - cy) * cos - (x - cx) * sin]);
  const extent = (axis: 0 | 1) => Math.max(...turned.map((point) => Math.abs(point[axis])), 1);
  const stretch = Math.min(Math.max((MAP.aspect * extent(1)) / extent(0), 1), MAP.mostStretch);
  return turned.map(([x, y]) => [((turned[0] as Position)[0] > 0 ? -x : x) * stretch, y]);
}

/** A newcomer's place: close to its neighbours, and clear of everyone. */
export function spotBeside(neighbors: readonly Position[], everyone: readonly Position[], range: number): Position {
  const middle = (axis: 0 | 1) => neighbors.reduce((sum, point) => sum + point[axis] / neighbors.length, 0);
  const clearance = (spot: Position) => Math.min(...everyone.map((point) => distance(spot, point)));
  const spots = Array.from({ length: BEARINGS }, (_, step): Position => {
    const angle = Math.PI * (1 - (2 * step) / BEARINGS);
    return [middle(0) + 0.6 * range * Math.cos(angle), middle(1) + 0.6 * range * Math.sin(angle)];
  });
  return spots.reduce((best, spot) => (clearance(spot) > 1.001 * clearance(best) ? spot : best));
}
