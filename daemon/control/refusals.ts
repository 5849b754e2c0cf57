/** What the node has lately refused, merged by sender and reason. */
import type { Address } from '../../src/base/address.ts';
import { Cache, type Clock } from '../../src/base/cache.ts';
import type { RefusalRow } from '../../src/runtime/control/protocol.ts';
import type { NodeEvent } from '../../src/runtime/node/events.ts';

/** Each reason has its own room, so that a flood from made-up senders pushes out no other reason. */
const MAX_REASONS = 32;
const MAX_SENDERS = 8;

type Refused = Extract<NodeEvent, { type: 'refused' }>;

export class Refusals {
  private readonly reasons: Cache<Refused['code'], Cache<Address, { event: Refused; count: number; at: number }>>;
  /** The time of the latest refusal, so that each reads the real clock once. */
  private readonly latest = { now: 0 };

  constructor(private readonly clock: Clock) {
    this.reasons = new Cache(this.latest, MAX_REASONS);
  }

  add(event: Refused): void {
    const { latest, reasons } = this;
    latest.now = this.clock.now;
    const senders = reasons.set(event.code, reasons.get(event.code) ?? new Cache(latest, MAX_SENDERS));
    senders.set(event.from, { event, count: (senders.get(event.from)?.count ?? 0) + 1, at: latest.now });
  }

  /** The latest first. */
  rows(matches: (event: Refused) => boolean = () => true): RefusalRow[] {
    const { now } = this.clock;
    return this.reasons
      .values()
      .flatMap((senders) => senders.values())
      .filter(({ event }) => matches(event))
      .sort((a, b) => b.at - a.at)
      .map(({ event: { from, reason, kind, destination = null }, count, at }) => {
        return { from, reason, kind, destination, count, lastMsAgo: Math.round(now - at) };
      });
  }
}
