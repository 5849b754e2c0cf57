/** Attackers that work in pairs. Those of one kind pair off in the order of the nodes; an odd one out works alone. */
import { formatAddress } from '../../base/address.ts';
import type { AttackChoice } from '../../runtime/node/choices.ts';
import type { Registry } from '../../runtime/plugins/registry.ts';
import type { PlannedNode } from './plan.ts';

/** A node's attack, as the node is told it. */
export function attackOf(registry: Registry, nodes: readonly PlannedNode[], node: number): AttackChoice | undefined {
  const { attack } = nodes[node] as PlannedNode;
  if (!attack || registry.attack(attack)?.pairing !== 'partner') return attack;
  const kin = [...nodes.keys()].filter((other) => nodes[other]?.attack?.name === attack.name);
  const partner = nodes[kin[kin.indexOf(node) ^ 1] ?? -1];
  return partner ? { ...attack, options: { partner: formatAddress(partner.address), ...attack.options } } : attack;
}
