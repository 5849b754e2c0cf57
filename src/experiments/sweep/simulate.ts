/** Simulates one run of a sweep, with its probes. */
import type { Definition } from '../../runtime/plugins/definition.ts';
import type { Reading, Result } from '../../testbed/ledger/result.ts';
import { together } from '../../testbed/observer.ts';
import type { Plan } from '../../testbed/scenario/plan.ts';
import { Simulation } from '../../testbed/sim/simulation.ts';
import { PROBES, type ProbeName } from '../results/probes/list.ts';

const READINGS = 12;

/** Plain data, so that it can be hashed and sent to a thread, which has a registry of its own. */
export interface Task {
  readonly plan: Omit<Plan, 'registry'>;
  readonly probes: readonly ProbeName[];
  /** The digests of the users' plug-ins that the plan runs, if any. */
  readonly code?: readonly string[];
}

/** The digests of the plug-in files that a plan uses. They are sorted, so the order of the flags does not matter. */
export function pluginDigests({ registry, defense, nodes }: Plan): string[] {
  const isUsed = ({ role, name }: Definition) =>
    role === 'defense' ? defense.name === name : nodes.some(({ attack }) => attack?.name === name);
  return registry.files.flatMap(({ definitions, digest }) => (definitions.some(isUsed) ? digest : [])).sort();
}

export function simulate(plan: Plan, names: readonly ProbeName[]): Result {
  if (names.length === 0) return new Simulation(plan).run();
  const probes = names.map((name) => PROBES[name](plan));
  const simulation = new Simulation(plan, probes.reduce(together, {}));
  const readings = Array.from({ length: READINGS }, (_, step): Reading => {
    const atMs = (plan.durationMs * (step + 1)) / READINGS;
    simulation.scheduler.runUntil(atMs);
    return Object.assign({ at: Math.round(atMs) / 1000 }, ...probes.map((probe) => probe.read(atMs)));
  });
  return { ...simulation.run(), readings };
}
