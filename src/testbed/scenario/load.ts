/** From a command line to plans: finds the scenario, and applies the flags that override it. */
import { BadInput } from '../../base/errors.ts';
import { type Flags, flag, valued } from '../../base/input/flags.ts';
import { duration, positive } from '../../base/input/quantities.ts';
import { whole } from '../../base/input/schema.ts';
import type { Source } from '../../base/input/source.ts';
import { findFile } from '../../base/package-file.ts';
import { attackChoice, defenseChoice, isHostile } from '../../runtime/node/choices.ts';
import type { Registry } from '../../runtime/plugins/registry.ts';
import { readScenarioFile } from './files.ts';
import { MAX_FLOWS } from './network.ts';
import type { Plan } from './plan.ts';
import { type Overrides, resolve } from './resolve.ts';
import { amount, seed } from './schema.ts';

export const SCENARIO_FLAGS = {
  defense: valued('One or more, with commas between: a run for each'),
  attack: valued('What every attacker does; with `none` they are honest'),
  attackers: valued('Pick this many attackers, or this share (10%), by the seed'),
  flows: valued('This many random flows, in place of the listed ones'),
  duration: valued('Such as 60s'),
  seed: valued('Decides every random choice'),
};

/** What those flags take, apart from `defense`. The library's `simulate` takes the same. */
export const overrideSchemas = (registry: Registry) => ({
  attack: attackChoice(registry),
  attackers: amount,
  flows: whole(0, MAX_FLOWS),
  duration: positive(duration),
  seed,
});

/** In the package: a network that runs until it is stopped, for Compose and the live view. */
export const OPEN_NETWORK = 'docker/network.yaml';

/** A file, or else the name of a scenario that comes with the package. */
export function findScenario(name: string): string {
  return findFile(name, 'scenario');
}

export function readScenario(name: string): Source {
  return readScenarioFile(findScenario(name));
}

export function overridesFrom(flags: Flags, registry: Registry): Overrides {
  const schemas = overrideSchemas(registry);
  return {
    durationMs: flag(flags, 'duration', schemas.duration),
    seed: flag(flags, 'seed', schemas.seed),
    attack: flag(flags, 'attack', schemas.attack),
    attackers: flag(flags, 'attackers', schemas.attackers),
    flows: flag(flags, 'flows', schemas.flows),
  };
}

/** One plan for each defense. */
export function plansFrom(scenario: string, flags: Flags, registry: Registry, hasDocker = false): Plan[] {
  const overrides = { ...overridesFrom(flags, registry), hasDocker };
  const defenses = typeof flags.defense === 'string' ? flags.defense.split(',') : [undefined];
  const choices = defenses.map((defense) => flag({ defense }, 'defense', defenseChoice(registry)));
  const source = readScenario(scenario);
  const note = (text: string) => process.stderr.write(`${text}\n`);
  const plan = resolve(source, registry, overrides, note);
  if (source.opened && plan.flows.length === 0) note('Nobody sends: the file has no flows. Add some with --flows.');
  if (isHostile(overrides.attack) && !plan.nodes.some(({ attack }) => attack)) {
    note('Nobody attacks: the scenario has no attacker. Add some with --attackers.');
  }
  return choices.map((defense = plan.defense) => ({ ...plan, defense }));
}

export function composePlanFrom(scenario: string, flags: Flags, registry: Registry): Plan {
  const [plan, ...more] = plansFrom(scenario, flags, registry, true);
  if (more.length > 0) throw new BadInput('a Compose network runs one defense at a time');
  return plan as Plan;
}
