/** The matrix as an experiment: a combination for each attack and defense, all on the same networks. */
import { flood } from '../../attacks/flood.ts';
import { BadInput } from '../../base/errors.ts';
import { plural } from '../../base/formatting.ts';
import { stemOf } from '../../base/package-file.ts';
import { seededRandom, shuffled } from '../../base/random.ts';
import { type AttackChoice, type Choice, NO_DEFENSE } from '../../runtime/node/choices.ts';
import type { Registry } from '../../runtime/plugins/registry.ts';
import { readScenario } from '../../testbed/scenario/load.ts';
import type { Plan } from '../../testbed/scenario/plan.ts';
import { type Overrides, resolve } from '../../testbed/scenario/resolve.ts';
import type { Experiment } from '../sweep/experiment.ts';
import { MAX_RUNS } from '../sweep/schema.ts';
import { type AttackRow, attackRows } from './variants.ts';

const MAX_FLOODERS = 2;
const HONEST: AttackChoice = NO_DEFENSE;

/** By the labels that the tables show. */
export type LabelledChoices<C extends Choice> = ReadonlyMap<string, C>;

export interface MatrixRequest {
  readonly registry: Registry;
  /** A file, or a ready scenario's name. */
  readonly scenario: string;
  readonly attacks: LabelledChoices<AttackChoice>;
  readonly defenses: LabelledChoices<Choice>;
  readonly seeds: readonly number[];
  readonly overrides: Pick<Overrides, 'attackers' | 'flows' | 'durationMs'>;
}

export interface MatrixExperiment extends Experiment, Pick<MatrixRequest, 'defenses'> {
  readonly rows: readonly AttackRow[];
  /** Sentences that say what was run. */
  readonly method: readonly string[];
}

export function isFlood({ name }: Choice): boolean {
  return name === flood.name;
}

export function matrixExperiment(request: MatrixRequest): MatrixExperiment {
  const { registry, scenario, attacks, defenses, seeds, overrides } = request;
  const runs = attacks.size * defenses.size * seeds.length;
  if (runs > MAX_RUNS) throw new BadInput(`this makes ${runs} runs; the limit is ${MAX_RUNS}`);
  const source = readScenario(scenario);
  const { nodes, flows, durationMs } = resolve(source, registry, { ...overrides, seed: seeds[0] });
  const attackers = nodes.filter(({ attack }) => attack).length;
  if (flows.length === 0) throw new BadInput(`${scenario}: nobody sends. Add flows, as with --flows 5.`);
  if (attackers === 0) throw new BadInput(`${scenario}: nobody attacks. Add attackers, as with --attackers 20%.`);
  const name = stemOf(scenario);
  const network = [plural(nodes.length, 'node'), plural(attackers, 'attacker'), plural(flows.length, 'flow')];
  const rows = attackRows(attacks, registry);
  const variants = rows.filter(({ label, group }) => label !== group);
  return {
    registry,
    name,
    title: 'Attacks against defenses',
    rows,
    defenses,
    seeds,
    method: [
      `Scenario ${name}: ${network.join(', ')}, ${durationMs / 1000} s. Means over ${plural(seeds.length, 'seed')}.`,
      ...([...attacks.values()].some(isFlood)
        ? [`A flood takes airtime that no router can give back, so it gets at most ${MAX_FLOODERS} attackers.`]
        : []),
      ...variants.map(
        ({ label, group }) =>
          `Where ${label} would only repeat ${group}, it has no cell. The two count as one attack, by the worse.`,
      ),
    ],
    constants: [['scenario', name]],
    factors: Object.entries({ attack: attacks, defense: defenses }).map(([name, choices]) => ({
      name,
      levels: [...choices.keys()].map((label) => ({ label, settings: [] })),
    })),
    combinations: rows.flatMap(({ label: row, attack, repeatsUnder }) =>
      [...defenses]
        .filter(([, defense]) => !repeatsUnder(defense))
        .map(([column, defense]) => ({
          labels: new Map(Object.entries({ attack: row, defense: column })),
          probes: [],
          plan(seed, note) {
            const plan = resolve(source, registry, { ...overrides, attack, defense, seed }, note);
            return isFlood(attack) ? withFewFlooders(plan) : plan;
          },
        })),
    ),
    report: {},
  };
}

/** The other attackers turn honest only after all random draws, so that the flows are those of every other row. */
function withFewFlooders(plan: Plan): Plan {
  const attackers = plan.nodes.filter(({ attack }) => attack);
  const spared = new Set(shuffled(seededRandom(plan.seed, 'flooders'), attackers).slice(MAX_FLOODERS));
  return { ...plan, nodes: plan.nodes.map((node) => (spared.has(node) ? { ...node, attack: HONEST } : node)) };
}
