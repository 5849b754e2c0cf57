/** One run of a sweep. */

import type { Reading, Result } from '../../testbed/ledger/result.ts';
import { together } from '../../testbed/observer.ts';
import type { Plan } from '../../testbed/scenario/plan.ts';
import { Simulation } from '../../testbed/sim/simulation.ts';
import { PROBES, type ProbeName } from '../results/probes/list.ts';

const READINGS = 12;

export interface Task {
  readonly plan: Plan;
  readonly probes: readonly ProbeName[];
  /** The digests of the users' plug-ins that the plan runs, if any. */
  readonly code?: readonly string[];
}

export function simulate({ plan, probes: names }: Task): Result {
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
