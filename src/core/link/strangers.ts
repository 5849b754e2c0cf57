/**
 * Limits the rate of unicast answers to senders that have proved nothing. A sender's address may be made up.
 * Linux then keeps the answer in the socket's send buffer for 3 s while it asks ARP, and a full buffer holds up all frames.
 */
import type { Clock } from '../../base/cache.ts';
import { TokenBucket } from '../../base/token-bucket.ts';
import type { Parameters } from '../aodv/parameters.ts';

export const ANSWERS_TO_STRANGERS = { perSecond: 10, burst: 100 } as const;

export class Strangers {
  private readonly answers: TokenBucket | undefined;

  /** A link that reports failed unicasts keeps none waiting. */
  constructor(clock: Clock, { linkFeedback }: Parameters) {
    const { perSecond, burst } = ANSWERS_TO_STRANGERS;
    this.answers = linkFeedback ? undefined : new TokenBucket(clock, perSecond, burst);
  }

  mayAnswer(): boolean {
    return this.answers?.take() ?? true;
  }
}
