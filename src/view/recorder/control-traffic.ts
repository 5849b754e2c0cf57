/** Follows the messages of routing. A discovery is over in milliseconds, so the page is told what led to what. */
import { TokenBucket } from '../../base/token-bucket.ts';
import type { Conductor } from '../../testbed/conductor.ts';
import type { ViewEvent } from '../protocol.ts';

const SHOWN = { perSecond: 100, burst: 400 };
/** A node's message is taken for an answer to one that reached it at most so long before. */
const ANSWER_MS = 60;
const MAX_DEPTH = 16;
/** A message is forged if its sender owned up to a misdeed at most so long before. */
const MISDEED_MS = 3;

interface TriggeringFrame {
  readonly at: number;
  readonly depth: number;
  readonly begunAt: number;
  /** The kind of the message, if it was forged. Whoever passes it on passes on a forgery. */
  readonly forgery?: string;
}

export class ControlTraffic {
  /** For each node, the message that last reached it. */
  private readonly causes: (TriggeringFrame | undefined)[] = [];
  private readonly misdeeds: (number | undefined)[] = [];
  /** A flood of broadcasts must not hide the replies. */
  private readonly limits: Record<'broadcast' | 'unicast', TokenBucket>;

  constructor(
    private readonly conductor: Conductor,
    thinning: number,
    private readonly emit: (viewEvent: ViewEvent) => void,
  ) {
    const limit = () => new TokenBucket(conductor.scheduler, SHOWN.perSecond / thinning / 2, SHOWN.burst / 2);
    this.limits = { broadcast: limit(), unicast: limit() };
  }

  misdeed(at: number, node: number): void {
    this.misdeeds[node] = at;
  }

  sent(at: number, from: number, to: number | undefined, kind: string): void {
    const causeAt = (node: number) => {
      const cause = this.causes[node];
      return cause && at < cause.at + ANSWER_MS && cause.depth < MAX_DEPTH ? cause : undefined;
    };
    const { depth = 0, begunAt = at, forgery } = causeAt(from) ?? {};
    const forged = forgery === kind || at < (this.misdeeds[from] ?? -Infinity) + MISDEED_MS;
    this.misdeeds[from] = undefined;
    const cause = { at, depth: depth + 1, begunAt };
    if (to !== undefined) this.causes[to] = { ...cause, forgery: forged ? kind : undefined };
    else for (const link of this.conductor.topology.linksFrom(from)) this.causes[link.to] = causeAt(link.to) ?? cause;
    if (this.limits[to === undefined ? 'broadcast' : 'unicast'].take())
      this.emit({ type: 'frame', at, from, to, kind, forged, depth, chainMs: Math.round(at - begunAt) });
  }
}
