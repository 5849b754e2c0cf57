/** What a report shows of a run beyond its result: when packets arrived, and which nodes dropped them. */
import type { DropReason } from '../../core/events.ts';
import type { EventSink } from '../../runtime/node/events.ts';
import type { Conductor } from '../../testbed/conductor.ts';
import type { Observer } from '../../testbed/observer.ts';

const MAX_SPANS = 60;

export interface Drops {
  readonly node: string;
  readonly reason: DropReason;
  count: number;
}

export class Timeline implements Observer {
  private conductor: Conductor | undefined;
  /** The packets that were sent, and that arrived, in each second of the run. */
  private readonly counts = { offered: [] as number[], arrived: [] as number[] };
  /** It has at most one entry for each node and reason. */
  private readonly places = new Map<string, Drops>();

  readonly begin = (conductor: Conductor): void => {
    this.conductor = conductor;
    conductor.ledger.watchers.add((_, what) => {
      const counts = what === 'sent' ? this.counts.offered : this.counts.arrived;
      const second = Math.floor(conductor.scheduler.now / 1000);
      counts[second] = (counts[second] ?? 0) + 1;
    });
  };

  readonly event: EventSink = (_, address, event) => {
    if (event.type !== 'dropped' || !this.conductor) return;
    const key = `${address} ${event.reason}`;
    const drops = this.places.get(key) ?? { node: this.conductor.nameAt(address), reason: event.reason, count: 0 };
    this.places.set(key, drops);
    drops.count++;
  };

  /** Packets a second, at the middle of each span of the time that the run really took. */
  rates(): { atMs: number; offered: number; arrived: number }[] {
    const seconds = (this.conductor?.scheduler.now ?? 0) / 1000;
    const span = Math.max(1, Math.ceil(seconds / MAX_SPANS));
    return Array.from({ length: Math.ceil(seconds / span) }, (_, index) => {
      const [from, to] = [index * span, Math.min((index + 1) * span, seconds)];
      const rateOf = (counts: number[]) =>
        counts.slice(from, from + span).reduce((sum, count) => sum + count, 0) / (to - from);
      return { atMs: 500 * (from + to), offered: rateOf(this.counts.offered), arrived: rateOf(this.counts.arrived) };
    });
  }

  /** The largest counts come first. */
  drops(): Drops[] {
    return [...this.places.values()].sort((a, b) => b.count - a.count);
  }
}
