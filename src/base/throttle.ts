/** Keeps messages for people readable: each topic once in a while, and all of them within a rate. */
import { Cache, type Clock } from './cache.ts';
import { TokenBucket } from './token-bucket.ts';

const MAX_TOPICS = 4096;

export class Throttle {
  readonly recent: Cache<string, true>;
  private readonly rate: TokenBucket;

  constructor(
    clock: Clock,
    { quietMs, perSecond, burst }: Record<'quietMs' | 'perSecond' | 'burst', number>,
    slowdown = 1,
  ) {
    this.recent = new Cache(clock, MAX_TOPICS, quietMs * slowdown);
    this.rate = new TokenBucket(clock, perSecond / slowdown, burst);
  }

  allows(topic: string): boolean {
    return !this.recent.has(topic) && this.rate.take() && this.recent.set(topic, true);
  }
}
