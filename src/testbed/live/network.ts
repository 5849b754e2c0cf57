/** A test network while it runs, as the live view steers it. */
import type { LiveConductor } from './conductor.ts';
import type { Admitted, Intruder } from './intruder.ts';
import type { NodeHandle } from './node-handle.ts';

export const VIEW_PORT = 8654;

export interface LiveNetwork {
  readonly conductor: LiveConductor;
  readonly handles: readonly Pick<NodeHandle, 'tables'>[];
  inject(intruder: Intruder): Promise<Admitted>;
  /** Makes ready for a start of the node that the scenario never mentioned. */
  prepare(node: number): Promise<void>;
  /** An intruder has been stopped for good. */
  dismiss?(node: number): void;
}
