/** Puts what the defense refuses or finds into lines for the conductor's log, without flooding it. */

import { type Address, formatAddress } from '../../base/address.ts';
import { Cache, type Clock } from '../../base/cache.ts';
import { TokenBucket } from '../../base/token-bucket.ts';
import { describe, type NodeEvent, withNames } from '../../runtime/node/events.ts';

/** The same thing is told once in this time, whichever nodes report it. */
const QUIET_MS = 30_000;
const MAX_TOPICS = 4096;
const LINES = { perSecond: 1, burst: 10 };

/** What an event is about, if it is a defense's refusal or finding. */
function topicOf(event: NodeEvent, node: Address): string | undefined {
  switch (event.type) {
    case 'refused':
      return event.byPlugin ? `${event.from} ${event.code}` : undefined;
    case 'note':
      return event.finding ? `${event.step} ${event.path ?? node}` : undefined;
    case 'accused':
      return `accused ${event.suspect} ${event.by}`;
    default:
      return undefined;
  }
}

export class Findings {
  private readonly told: Cache<string, true>;
  /** Refusals have a ration of their own, so that many of them hide no finding. */
  private readonly rations: Record<'refusals' | 'findings', TokenBucket>;

  constructor(
    clock: Clock,
    private readonly nameOf: (address: Address) => string,
  ) {
    this.told = new Cache(clock, MAX_TOPICS, QUIET_MS);
    const ration = () => new TokenBucket(clock, LINES.perSecond, LINES.burst);
    this.rations = { refusals: ration(), findings: ration() };
  }

  /** Nothing if the event is not worth a line. A block always is. */
  lineFor(node: Address, event: NodeEvent): string | undefined {
    if (event.type !== 'blocked') {
      const topic = topicOf(event, node);
      if (topic === undefined || this.told.has(topic)) return undefined;
      if (!this.rations[event.type === 'refused' ? 'refusals' : 'findings'].take()) return undefined;
      this.told.set(topic, true);
    }
    return withNames(`${formatAddress(node)} ${describe(event)}`, this.nameOf);
  }
}
