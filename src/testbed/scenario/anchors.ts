/** Sets up the trusted nodes that a defense asks for. This comes after the random draws, so it changes none. */
import { BadInput } from '../../base/errors.ts';
import type { Position } from '../../base/track.ts';
import { MAX_ANCHORS, type Situation } from '../../runtime/node/situation.ts';
import { areaOf, coveringGrid, coverOf, spreadOver } from './anchor-placement.ts';
import { MAX_NODES } from './network.ts';
import { addressOf, type Plan, type PlannedNode } from './plan.ts';

/** A host that cannot add nodes picks among the scenario's. */
export function withAnchors(plan: Plan, { mayAdd = true } = {}): Plan {
  const defense = plan.registry.defense(plan.defense);
  if (plan.anchors || !defense.anchors) return plan;
  const area = areaOf(plan);
  const wanted = defense.anchors(plan.nodes.length, area && area.width * area.height);
  const grid = wanted === 'everywhere' && mayAdd && area && coveringGrid(area, plan.radio.rangeMetres, MAX_ANCHORS);
  if (grid) return withBystanders(plan, grid);
  const honest = [...plan.nodes.keys()].filter((node) => !plan.nodes[node]?.attack);
  const present = honest.filter((node) => plan.nodes[node]?.joinsMs === 0);
  const candidates = present.length > 0 ? present : honest;
  const anchors =
    wanted === 'everywhere'
      ? coverOf(plan, candidates, MAX_ANCHORS)
      : spreadOver(plan, candidates, Math.min(wanted, MAX_ANCHORS));
  return { ...plan, anchors };
}

function withBystanders(plan: Plan, places: readonly Position[]): Plan {
  const { length } = plan.nodes;
  if (length + places.length > MAX_NODES)
    throw new BadInput(`with ${places.length} sniffers there are over ${MAX_NODES} nodes; name some as \`anchors\``);
  const taken = new Set(plan.nodes.map(({ name }) => name));
  const added = places.map((at, index): PlannedNode => {
    let name = `sniffer-${index + 1}`;
    while (taken.has(name)) name += '+';
    return { name, address: addressOf(length + index), at, joinsMs: 0, bystander: true };
  });
  return { ...plan, nodes: [...plan.nodes, ...added], anchors: added.map((_, index) => length + index) };
}

export function situationOf(plan: Plan, { at, track, battery, bystander }: PlannedNode): Situation {
  return { track: track ?? (at && [[0, ...at]]), battery, bystander, anchors: plan.anchors?.map(addressOf) };
}
