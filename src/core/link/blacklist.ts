/** Finds the neighbours that we hear but that do not hear us (RFC 3561, section 6.8). */
import type { Address } from '../../base/address.ts';
import { Cache } from '../../base/cache.ts';
import type { Timer } from '../../base/scheduler.ts';
import type { RouterContext } from '../context.ts';
import { MAX_NEIGHBORS } from './neighbors.ts';

export class Blacklist {
  private readonly listed: Cache<Address, true>;
  private readonly unanswered: Cache<Address, Timer>;
  private readonly failed: Cache<Address, true>;

  constructor(private readonly context: RouterContext) {
    this.listed = new Cache(context.clock, MAX_NEIGHBORS, () => context.parameters.blacklistTimeoutMs);
    this.failed = new Cache(context.clock, MAX_NEIGHBORS, () => context.parameters.blacklistTimeoutMs);
    this.unanswered = new Cache(context.clock, MAX_NEIGHBORS);
  }

  /** Whether it is blacklisted, so that its RREQs are ignored. */
  has(neighbor: Address): boolean {
    return this.listed.has(neighbor);
  }

  /** Whether a unicast to it has lately failed. A route made from merely hearing it would displace one that works. */
  doubts(neighbor: Address): boolean {
    return this.failed.has(neighbor) || this.has(neighbor);
  }

  add(neighbor: Address): void {
    this.listed.set(neighbor, true);
    this.context.emit({ type: 'oneWay', neighbor });
  }

  unicastFailed(neighbor: Address): void {
    this.failed.set(neighbor, true);
  }

  expectAck(neighbor: Address): void {
    if (this.unanswered.has(neighbor)) return;
    const timer = this.context.clock.after(this.context.parameters.nextHopWaitMs, () => {
      if (this.unanswered.delete(neighbor)) this.add(neighbor);
    });
    this.unanswered.set(neighbor, timer);
  }

  /** Even a late RREP-ACK shows that the link works both ways. */
  acknowledged(neighbor: Address): void {
    this.unanswered.get(neighbor)?.cancel();
    this.unanswered.delete(neighbor);
    this.listed.delete(neighbor);
    this.failed.delete(neighbor);
  }
}
