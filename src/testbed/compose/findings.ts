/** Puts what the defense refuses or finds into lines for the conductor's log, without flooding it. */
import { type Address, formatAddress } from '../../base/address.ts';
import type { Clock } from '../../base/cache.ts';
import { Throttle } from '../../base/throttle.ts';
import { describe, type NodeEvent, withNames } from '../../runtime/node/events.ts';

/** The same thing is told once in `quietMs`, whichever nodes report it. */
const LINES = { quietMs: 30_000, perSecond: 1, burst: 10 };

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
  /** Refusals are throttled apart, so that many of them hide no finding. */
  private readonly refusals: Throttle;
  private readonly findings: Throttle;

  constructor(
    clock: Clock,
    private readonly nameOf: (address: Address) => string,
  ) {
    [this.refusals, this.findings] = [new Throttle(clock, LINES), new Throttle(clock, LINES)];
  }

  /** Nothing if the event is not worth a line. A block always is. */
  lineFor(node: Address, event: NodeEvent): string | undefined {
    const [topic, throttle] = [topicOf(event, node), event.type === 'refused' ? this.refusals : this.findings];
    if (event.type !== 'blocked' && !(topic && throttle.allows(topic))) return undefined;
    return withNames(`${formatAddress(node)} ${describe(event)}`, this.nameOf);
  }
}
