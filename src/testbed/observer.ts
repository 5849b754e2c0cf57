import type { Scheduler } from '../base/scheduler.ts';
import type { OutgoingFrame } from '../core/wire/frame.ts';
import type { EventSink } from '../runtime/node/events.ts';
import type { Ledger } from './ledger/ledger.ts';
import type { Topology } from './radio/topology.ts';
import type { Plan } from './scenario/plan.ts';

/** What a host knows of a run, and its routers do not. */
export interface World {
  readonly plan: Plan;
  readonly scheduler: Scheduler;
  readonly topology: Topology;
  readonly ledger: Ledger;
}

/** Whoever watches a run. Times are milliseconds from its start. */
export interface Observer {
  /** Before anything has happened. */
  begin?(world: World): void;
  readonly event?: EventSink;
  /** Each transmission, once. */
  frame?(at: number, frame: OutgoingFrame): void;
}

export function together(a: Observer = {}, b: Observer = {}): Observer {
  const both = <A extends unknown[]>(f?: (...given: A) => void, g?: (...given: A) => void) =>
    f && g
      ? (...given: A) => {
          f(...given);
          g(...given);
        }
      : (f ?? g);
  return { begin: both(a.begin, b.begin), event: both(a.event, b.event), frame: both(a.frame, b.frame) };
}
