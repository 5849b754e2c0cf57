/** What the node has lately refused, merged by sender and reason. */

import type { Address } from '../../src/base/address.ts';
import { Cache, type Clock } from '../../src/base/cache.ts';
import type { RefusalRow } from '../../src/runtime/control/protocol.ts';
import { gistOf, type NodeEvent } from '../../src/runtime/node/events.ts';

/** Each reason has its own room, so that a flood from made-up senders pushes out no other reason. */
const MAX_REASONS = 32;
const MAX_SENDERS = 8;

type Refused = Extract<NodeEvent, { type: 'refused' }>;

export class Refusals {
  private readonly reasons: Cache<string, Cache<Address, { event: Refused; count: number; at: number }>>;
  /** The time of the latest refusal, so that each reads the real clock once. */
  private readonly latest = { now: 0 };

  constructor(private readonly clock: Clock) {
    this.reasons = new Cache(this.latest, MAX_REASONS);
  }

  add(event: Refused): void {
    const { latest, reasons } = this;
    latest.now = this.clock.now;
    const gist = gistOf(event.reason);
    const senders = reasons.set(gist, reasons.get(gist) ?? new Cache(latest, MAX_SENDERS));
    senders.set(event.from, { event, count: (senders.get(event.from)?.count ?? 0) + 1, at: latest.now });
  }

  /** The latest first. */
  rows(): RefusalRow[] {
    const { now } = this.clock;
    return this.reasons
      .values()
      .flatMap((senders) => senders.values())
      .sort((a, b) => b.at - a.at)
      .map(({ event: { from, reason, kind, destination = null }, count, at }) => {
        return { from, reason, kind, destination, count, lastMsAgo: Math.round(now - at) };
      });
  }
}
