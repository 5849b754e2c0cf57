/** Counts the packets of each span of time as the ledger does, so that the chart agrees with the result. */
import { Cache } from '../../base/cache.ts';
import type { Conductor } from '../../testbed/conductor.ts';
import type { Fact } from '../protocol.ts';

/** A packet that arrives more spans late than this is not counted. */
const MAX_SPANS = 1000;
const LATE_MS = 1000;

type SpanCount = Extract<Fact, { type: 'count' }>;

export class DeliveryCounts {
  private readonly spans = new Cache<number, SpanCount>({ now: 0 }, MAX_SPANS);
  private readonly changed = new Set<SpanCount>();

  constructor(
    { ledger, scheduler }: Conductor,
    spanMs: number,
    private readonly emit: (count: SpanCount) => void,
  ) {
    ledger.watchers.add((sentAt, what) => {
      const span = Math.floor(sentAt / spanMs);
      if (what === 'sent' && !this.spans.has(span))
        this.spans.set(span, { type: 'count', span, sent: 0, delivered: 0, late: 0 });
      const count = this.spans.get(span);
      if (!count) return;
      count[what]++;
      if (scheduler.now > sentAt + LATE_MS) count.late++;
      this.changed.add(count);
    });
  }

  look(): void {
    for (const count of this.changed) this.emit({ ...count });
    this.changed.clear();
  }
}
