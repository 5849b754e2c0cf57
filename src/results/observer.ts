import type { Topology } from '../medium/topology.ts';
import type { EventSink, NodeEvent } from '../node/events.ts';
import type { Agenda } from '../routing/agenda.ts';
import { type DropReason, nameOf } from '../routing/events.ts';
import type { Plan } from '../scenario/plan.ts';
import type { Codec } from '../wire/codec.ts';
import type { OutgoingFrame } from '../wire/frame.ts';
import { DATA } from '../wire/messages.ts';
import type { Ledger } from './ledger.ts';

/** What a host knows of a run, and its routers do not. */
export interface World {
  readonly plan: Plan;
  readonly agenda: Agenda;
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

/** The event for a frame that the medium lost, if it held an application's packet. */
export function lossOf(codec: Codec, frame: OutgoingFrame, reason: DropReason): NodeEvent | undefined {
  const message = codec.decode(frame.bytes);
  return DATA.is(message) && message.id !== 0 ? { type: 'dropped', packet: nameOf(message), reason } : undefined;
}
