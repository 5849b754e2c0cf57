/** Follows the nodes' roles: how large the backbone is, how much it covers, and which attackers get into it. */
import type { Address } from '../../../base/address.ts';
import { Movement } from '../../../testbed/radio/movement.ts';
import { indexOf, type Plan } from '../../../testbed/scenario/plan.ts';
import { attackersOf, type Probe } from './probe.ts';

export function backbone(plan: Plan): Probe {
  const { nodes, links, radio } = plan;
  const attackers = attackersOf(plan);
  const movement = new Movement(nodes);
  // Both are bounded by the nodes.
  const [members, intruders] = [new Set<number>(), new Set<Address>()];
  const heardBy = (member: number) =>
    links?.filter(({ to }) => to === member).map(({ from }) => from) ?? movement.near(member, radio.rangeMetres);
  return {
    event(_at, node, event) {
      if (event.type !== 'role') return;
      if (event.role === 'regular' || event.role === 'sleeping') members.delete(indexOf(node));
      else members.add(indexOf(node));
      if (attackers.has(node) && members.has(indexOf(node))) intruders.add(node);
    },
    read(atMs) {
      movement.moveTo(atMs);
      const covered = new Set([...members].flatMap((member) => [member, ...heardBy(member)]));
      return { coverage: covered.size / nodes.length, members: members.size / nodes.length, intruders: intruders.size };
    },
  };
}
