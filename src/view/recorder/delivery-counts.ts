/** Counts the packets of each span of time as the ledger does, so that the chart agrees with the result. */

import { Cache } from '../../base/cache.ts';
import type { Conductor } from '../../testbed/conductor.ts';
import type { Fact } from '../protocol.ts';

/** A packet that arrives more spans late than this is not counted. */
const MAX_SPANS = 1000;
const LATE_MS = 1000;

type SpanCount = Extract<Fact, { type: 'tally' }>;

export class DeliveryCounts {
  private readonly spans = new Cache<number, SpanCount>({ now: 0 }, MAX_SPANS);
  private readonly changed = new Set<SpanCount>();

  constructor(
    { ledger, scheduler }: Conductor,
    spanMs: number,
    private readonly emit: (tally: SpanCount) => void,
  ) {
    ledger.watchers.add((sentAt, what) => {
      const span = Math.floor(sentAt / spanMs);
      if (what === 'sent' && !this.spans.has(span))
        this.spans.set(span, { type: 'tally', span, sent: 0, delivered: 0, late: 0 });
      const tally = this.spans.get(span);
      if (!tally) return;
      tally[what]++;
      if (scheduler.now > sentAt + LATE_MS) tally.late++;
      this.changed.add(tally);
    });
  }

  look(): void {
    for (const tally of this.changed) this.emit({ ...tally });
    this.changed.clear();
  }
}
