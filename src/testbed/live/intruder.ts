/** An attacker that the scenario never mentioned. */
import { z } from 'zod';
import { BadInput } from '../../base/errors.ts';
import { unknownName } from '../../base/input/names.ts';
import { byShape, isMapping } from '../../base/input/schema.ts';
import { check, labelled } from '../../base/input/source.ts';
import { type AttackChoice, attackChoice, type Guest, guestAttack, imageName } from '../../runtime/node/choices.ts';
import type { Registry } from '../../runtime/plugins/registry.ts';
import type { Plan, PlannedNode } from '../scenario/plan.ts';

/** An attacker to add, as the user typed it. */
export interface Intruder {
  readonly attack: string | Guest;
  /** Names, as a list or with commas between. Without them, it sits beside the source of every flow. */
  readonly near?: string | readonly string[];
}

/** The name and address that an intruder was given, and its neighbours. */
export interface Admitted {
  readonly name: string;
  readonly address: PlannedNode['address'];
  readonly near: readonly string[];
}

const MAX_INTRUDERS = 100;

const guest = z.object({ image: imageName, insider: z.boolean().optional() }).transform(guestAttack);
const schemaFor = (registry: Registry) =>
  z.object({
    attack: byShape((input) => (isMapping(input) && 'image' in input ? guest : attackChoice(registry))),
    near: z.union([z.string(), z.array(z.string())]).optional(),
  });

/** `nodes` are the plan's, and the intruders so far. */
export function vetIntruder(
  plan: Plan,
  nodes: readonly PlannedNode[],
  intruder: Intruder,
): { attack: AttackChoice; near: number[] } {
  const { attack, near } = check(labelled('', intruder), schemaFor(plan.registry));
  if (nodes.length - plan.nodes.length >= MAX_INTRUDERS)
    throw new BadInput(`a network takes at most ${MAX_INTRUDERS} injected attackers`);
  const names = nodes.map(({ name }) => name);
  const indices = (typeof near === 'string' ? near.split(',') : near)?.map((typed) => {
    const index = names.indexOf(typed.trim().normalize('NFC'));
    if (index < 0) throw new BadInput(`near: ${unknownName('node', typed.trim(), names)}`);
    return index;
  });
  const sources = plan.flows.length > 0 ? plan.flows.map(({ from }) => from) : [0];
  return { attack, near: [...new Set(indices ?? sources)] };
}

export function intruderName(nodes: readonly PlannedNode[]): string {
  for (let number = 1; ; number++) {
    const name = number === 1 ? 'attacker' : `attacker-${number}`;
    if (!nodes.some((node) => node.name === name)) return name;
  }
}
