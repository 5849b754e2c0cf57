/** Chooses where a defense's anchors go, from the scenario as it stands at its start. */
import type { Position } from '../../base/track.ts';
import { Movement } from '../radio/movement.ts';
import type { Plan } from './plan.ts';

export interface Area {
  readonly west: number;
  readonly south: number;
  readonly width: number;
  readonly height: number;
}

/** The rectangle that the nodes never leave, if positions decide who hears whom. */
export function areaOf({ nodes, links }: Plan): Area | undefined {
  if (links || !nodes[0]?.at) return undefined;
  let [west, south, east, north] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const { at = [0, 0], track } of nodes) {
    for (const [, x, y] of track ?? [[0, ...at] as const]) {
      [west, south, east, north] = [Math.min(west, x), Math.min(south, y), Math.max(east, x), Math.max(north, y)];
    }
  }
  return { west, south, width: east - west, height: north - south };
}

/** The centres of cells so small that each is in range of its corners, unless that takes more than `most`. */
export function coveringGrid(area: Area, rangeMetres: number, most: number): Position[] | undefined {
  const cells = (metres: number) => Math.max(1, Math.ceil(metres / (rangeMetres * Math.SQRT2)));
  const [columns, rows] = [cells(area.width), cells(area.height)];
  if (!(columns * rows <= most)) return undefined;
  return Array.from({ length: columns * rows }, (_, cell) => [
    area.west + (((cell % columns) + 0.5) * area.width) / columns,
    area.south + ((Math.floor(cell / columns) + 0.5) * area.height) / rows,
  ]);
}

/** For each node, those that it hears. */
function neighborsIn({ nodes, links, radio }: Plan): (node: number) => readonly number[] {
  if (!links) {
    const movement = new Movement(nodes);
    return (node) => movement.near(node, radio.rangeMetres);
  }
  const heard = nodes.map((): number[] => []);
  for (const { from, to } of links) heard[to]?.push(from);
  return (node) => heard[node] ?? [];
}

/** The first candidate that has the highest score. */
function best(candidates: Iterable<number>, score: (node: number) => number): number | undefined {
  let [winner, highest]: [number | undefined, number] = [undefined, 0];
  for (const node of candidates) {
    const value = score(node);
    if (value > highest) [winner, highest] = [node, value];
  }
  return winner;
}

/** Picks whoever hears the most nodes that no pick hears yet, until none is left. */
export function coverOf(plan: Plan, candidates: readonly number[], most: number): number[] {
  const neighbors = neighborsIn(plan);
  const heard = new Set<number>();
  const news = (node: number) => neighbors(node).filter((other) => !heard.has(other)).length;
  const picks: number[] = [];
  while (picks.length < most && heard.size < plan.nodes.length) {
    const pick = best(candidates, news);
    if (pick === undefined) break;
    picks.push(pick);
    for (const other of neighbors(pick)) heard.add(other);
  }
  return picks;
}

/** Picks well-connected nodes that are far apart: by the square of the hops to the nearest pick, times the neighbours. */
export function spreadOver(plan: Plan, candidates: readonly number[], count: number): number[] {
  const neighbors = neighborsIn(plan);
  const degrees = plan.nodes.map((_, node) => neighbors(node).length);
  const hops = plan.nodes.map(() => plan.nodes.length);
  const picks: number[] = [];
  while (picks.length < count) {
    const pick = best(candidates, (node) => (hops[node] as number) ** 2 * ((degrees[node] as number) + 0.01));
    if (pick === undefined) break;
    picks.push(pick);
    hops[pick] = 0;
    const reached = [pick];
    for (const node of reached) {
      const further = (hops[node] as number) + 1;
      for (const other of neighbors(node)) {
        if ((hops[other] as number) <= further) continue;
        hops[other] = further;
        reached.push(other);
      }
    }
  }
  return picks;
}
