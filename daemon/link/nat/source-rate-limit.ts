/** A rate limit for each source, within one for all. When the table is full, the oldest source makes room. */
import { Cache, type Clock } from '../../../src/base/cache.ts';
import { TokenBucket } from '../../../src/base/token-bucket.ts';

const MAX_SOURCES = 4096;

export class SourceRateLimit {
  private readonly each: Cache<string, TokenBucket>;
  private readonly all: TokenBucket;

  constructor(
    private readonly clock: Clock,
    private readonly perSource: number,
    perSecond: number,
  ) {
    this.each = new Cache(clock, MAX_SOURCES, 60_000);
    this.all = new TokenBucket(clock, perSecond);
  }

  take(source: string): boolean {
    if (this.all.isEmpty) return false;
    const own = this.each.get(source) ?? this.each.set(source, new TokenBucket(this.clock, this.perSource));
    return own.take() && this.all.take();
  }
}
