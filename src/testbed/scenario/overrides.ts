/** What the flags of `run` and `sim` change in a scenario. */
import type { AttackChoice, Choice } from '../../runtime/node/choices.ts';
import type { PlannedNode } from './plan.ts';
import type { Amount } from './random-draws.ts';

export interface Overrides {
  readonly durationMs?: number;
  readonly seed?: number;
  readonly defense?: Choice;
  readonly attack?: AttackChoice;
  readonly attackers?: Amount;
  readonly flows?: number;
  /** Whether the host can run a node's `image`. */
  readonly hasDocker?: boolean;
}

/** An attacker keeps its times and whether it is an outsider, and its options if the attack stays the same. */
export function withAttack(node: PlannedNode, attack: AttackChoice): PlannedNode {
  if (!node.attack) return node;
  const { fromMs = node.attack.fromMs, untilMs = node.attack.untilMs, outsider = node.attack.outsider, name } = attack;
  const options = name === node.attack.name ? { ...node.attack.options, ...attack.options } : attack.options;
  return { ...node, attack: { name, options, fromMs, untilMs, outsider } };
}
