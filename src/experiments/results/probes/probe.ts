/** What all probes have in common. */
import type { Address } from '../../../base/address.ts';
import { isAttacker } from '../../../testbed/ledger/detection.ts';
import type { Observer } from '../../../testbed/observer.ts';
import type { Plan } from '../../../testbed/scenario/plan.ts';

/** Watches a simulated run for figures that a result lacks. It knows the plan, and tells the nodes nothing. */
export interface Probe extends Observer {
  read(atMs: number): Record<string, number | undefined>;
}

export function attackersOf({ nodes }: Plan): Set<Address> {
  return new Set(nodes.filter(isAttacker).map(({ address }) => address));
}
