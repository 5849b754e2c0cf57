/** Counts next-node's verdicts on previous hops and on whole paths. One is valid if none of its nodes attacks. */
import type { Plan } from '../../../testbed/scenario/plan.ts';
import { attackersOf, type Probe } from './probe.ts';

/** By the step of next-node's note. */
const FATES = new Map<string, 'Kept' | 'Discarded'>([
  ['hopKept', 'Kept'],
  ['pathKept', 'Kept'],
  ['hopDiscarded', 'Discarded'],
  ['pathDiscarded', 'Discarded'],
]);

export function checks(plan: Plan): Probe {
  const attackers = attackersOf(plan);
  const counts = { validKept: 0, validDiscarded: 0, invalidKept: 0, invalidDiscarded: 0 };
  return {
    event(_at, node, event) {
      if (event.type !== 'note' || !event.path || attackers.has(node)) return;
      const fate = FATES.get(event.step);
      // A search for an attacker has no valid answer to tell from an invalid one.
      if (!fate || (event.destination !== undefined && attackers.has(event.destination))) return;
      counts[`${event.path.some((hop) => attackers.has(hop)) ? 'invalid' : 'valid'}${fate}`]++;
    },
    read: () => counts,
  };
}
