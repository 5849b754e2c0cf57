/** What `meshward sim` does, as a function. */
import type { Address } from '../base/address.ts';
import { object, optional } from '../base/input/schema.ts';
import { check, labelled } from '../base/input/source.ts';
import type { Frame } from '../core/wire/frame.ts';
import { defenseChoice } from '../runtime/node/choices.ts';
import type { NodeEvent } from '../runtime/node/events.ts';
import { libraryRegistry as registry } from '../runtime/plugins/library-registry.ts';
import type { Result } from '../testbed/ledger/result.ts';
import { overrideSchemas, readScenario } from '../testbed/scenario/load.ts';
import { indexOf } from '../testbed/scenario/plan.ts';
import { resolve } from '../testbed/scenario/resolve.ts';
import { Simulation } from '../testbed/sim/simulation.ts';

/** The first six are the flags of `meshward sim`, and take what those take. */
export interface SimulateOptions {
  readonly defense?: string;
  readonly attack?: string;
  readonly attackers?: number | string;
  readonly flows?: number;
  readonly duration?: string;
  readonly seed?: number;
  /** Each event of each node, in order. */
  onEvent?(event: NodeEvent, origin: { readonly atMs: number; readonly name: string; readonly address: Address }): void;
  /** Each transmission, once whatever its retries. */
  onFrame?(frame: Frame, origin: { readonly atMs: number }): void;
}

const schema = object(optional({ defense: defenseChoice(registry), ...overrideSchemas(registry) }));

/** `scenario` is a file, the name of a ready scenario, or an object with the keys of a scenario file. */
export function simulate(scenario: string | object, { onEvent, onFrame, ...settings }: SimulateOptions = {}): Result {
  const { duration: durationMs, ...overrides } = check(labelled('simulate', settings), schema);
  const source = typeof scenario === 'string' ? readScenario(scenario) : labelled('the scenario', scenario);
  const simulation: Simulation = new Simulation(resolve(source, registry, { ...overrides, durationMs }), {
    event: onEvent && ((atMs, address, event) => onEvent(event, { atMs, name: nameOf(address), address })),
    frame: onFrame && ((atMs, frame) => onFrame(frame, { atMs })),
  });
  const nameOf = (address: Address) => simulation.plan.nodes[indexOf(address)]?.name ?? '';
  return simulation.run();
}
