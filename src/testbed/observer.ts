/** The way in for whatever watches a run: a capture, the view, a report or a probe. */
import type { OutgoingFrame } from '../core/wire/frame.ts';
import type { EventSink } from '../runtime/node/events.ts';
import type { Conductor } from './conductor.ts';

/** Whoever watches a run. Times are milliseconds from its start. */
export interface Observer {
  /** Before anything has happened. */
  begin?(conductor: Conductor): void;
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
