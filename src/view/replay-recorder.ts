/** Keeps a whole run for a report's replay. */
import type { Conductor } from '../testbed/conductor.ts';
import type { Observer } from '../testbed/observer.ts';
import type { Recording, ViewEvent } from './protocol.ts';
import { MAX_NODES, Recorder } from './recorder/recorder.ts';

/** A run of this length is recorded in full. A longer one is thinned out to about as many events. */
const FULL_MS = 120_000;
const MAX_SPANS = 150;
/** About 3 MB in the report. The replay ends where they do. */
const MAX_EVENTS = 300_000;

export class ReplayRecorder implements Observer {
  private recorder: Recorder | undefined;
  private readonly events: ViewEvent[] = [];
  private endMs = 0;
  private isCut = false;

  readonly begin = (conductor: Conductor): void => {
    const { durationMs, nodes } = conductor.plan;
    if (nodes.length > MAX_NODES) return;
    const lengthMs = Math.min(durationMs, this.likelyMs);
    const options = {
      spanMs: 500 * Math.ceil(lengthMs / MAX_SPANS / 500),
      thinning: Math.max(1, lengthMs / FULL_MS),
      entries: true,
    };
    this.recorder = new Recorder(conductor, options, (events, now) => {
      this.isCut = this.events.length >= MAX_EVENTS;
      if (this.isCut) return;
      for (const event of events) this.events.push(event);
      this.endMs = now;
    });
  };

  readonly event: Observer['event'] = (at, node, event) => this.recorder?.record(at, node, event);

  /** `likelyMs` is for a run that will be ended by hand, long before its time. */
  constructor(private readonly likelyMs = Infinity) {}

  /** Once the run is over. Nothing if it had too many nodes. */
  finish(label: string): Recording | undefined {
    if (!this.recorder) return undefined;
    this.recorder.look();
    const events = this.events.sort((a, b) => a.at - b.at);
    return { label, runInfo: this.recorder.runInfo, events, endMs: this.endMs, isCut: this.isCut };
  }
}
