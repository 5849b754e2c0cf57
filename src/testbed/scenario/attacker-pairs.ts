/** Attackers that work in pairs. Those of one kind pair off in the order of the nodes; an odd one out works alone. */

import { formatAddress } from '../../base/address.ts';
import type { AttackChoice } from '../../runtime/node/choices.ts';
import type { Registry } from '../../runtime/plugins/registry.ts';
import type { PlannedNode } from './plan.ts';

function partnerOf(nodes: readonly PlannedNode[], node: number): number | undefined {
  const own = nodes[node] as PlannedNode;
  const kin = [...nodes.keys()].filter((other) => nodes[other]?.attack?.name === own.attack?.name);
  return kin[kin.indexOf(node) ^ 1];
}

/** A node's attack, as the node is told it. */
export function attackOf(registry: Registry, nodes: readonly PlannedNode[], node: number): AttackChoice | undefined {
  const own = nodes[node] as PlannedNode;
  const partner = registry.attack(own.attack)?.pairing === 'partner' ? nodes[partnerOf(nodes, node) ?? -1] : undefined;
  if (!own.attack || !partner) return own.attack;
  return { ...own.attack, options: { partner: formatAddress(partner.address), ...own.attack.options } };
}
