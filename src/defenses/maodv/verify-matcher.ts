/** The destination matches each CHECKVRF with the VERIFYs of the relays that it names. They may come in any order. */
import type { Address } from '../../base/address.ts';
import { Cache } from '../../base/cache.ts';
import type { Envelope, Next, Node } from '../../core/plugin.ts';
import type { CheckVrf, RelayVerify } from './messages.ts';

const MAX_VERIFIES = 4096;
const MAX_SOURCES = 256;
/** The most checks that wait for one source. Beyond that, the oldest goes. */
const MAX_UNMATCHED = 8;

export class VerifyMatcher {
  private readonly verified: Cache<string, true>;
  private readonly unmatched: Cache<Address, readonly Envelope<CheckVrf>[]>;

  constructor(
    node: Node,
    private readonly matched: Next<Envelope<CheckVrf>>,
  ) {
    this.verified = new Cache(node, MAX_VERIFIES, () => node.parameters.pathDiscoveryTimeMs);
    this.unmatched = new Cache(node, MAX_SOURCES, () => node.parameters.netTraversalTimeMs);
  }

  receiveVerify({ source, relay }: RelayVerify): void {
    this.verified.set(`${source} ${relay}`, true);
    const waiting = this.unmatched.get(source) ?? [];
    this.unmatched.delete(source);
    for (const check of waiting) this.receiveCheck(check);
  }

  receiveCheck(envelope: Envelope<CheckVrf>): void {
    const { source, relays } = envelope.message;
    if (relays.every((relay) => this.verified.has(`${source} ${relay}`))) this.matched(envelope);
    else this.unmatched.set(source, [...(this.unmatched.get(source) ?? []), envelope].slice(-MAX_UNMATCHED));
  }
}
