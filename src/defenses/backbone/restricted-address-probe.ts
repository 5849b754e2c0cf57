/** Section III.D, the second method: a BBN asks for a route to a restricted address, which nobody has. */
import type { Address } from '../../base/address.ts';
import { Cache } from '../../base/cache.ts';
import type { Envelope } from '../../core/plugin.ts';
import { MAX_HOP_COUNT, type Rrep } from '../../core/wire/messages.ts';
import type { VerifiedMember } from './chain-verifier.ts';
import type { BackboneContext } from './context.ts';
import { type RouteClaim, VERDICT_KINDS } from './messages.ts';

const MAX_BAITS = 256;
/** A seed's first bait goes within this time, before a black hole has had much to swallow. */
const FIRST_WITHIN_MS = 400;

export class RestrictedAddressProbe {
  /** The next bait, which this node's HELLOs announce. */
  next: Address | undefined;
  private readonly watched: Cache<Address, true>;
  /** A black hole answers every copy of a request, and one of its replies is enough. */
  private readonly passedBack: Cache<string, true>;

  constructor(
    private readonly context: BackboneContext,
    private readonly intervalMs: number,
  ) {
    const { node } = context;
    this.watched = new Cache(node, MAX_BAITS, () => intervalMs + node.parameters.pathDiscoveryTimeMs);
    this.passedBack = new Cache(node, MAX_BAITS, () => node.parameters.pathDiscoveryTimeMs);
    node.after(FIRST_WITHIN_MS * (0.25 + 0.75 * node.random.fraction()), () => this.lay());
  }

  /** Step 3. */
  watch(restricted: Address): void {
    this.watched.set(restricted, true);
  }

  isWatched(address: Address): boolean {
    return this.standing !== undefined && this.watched.has(address);
  }

  /** Steps 5 and 6. */
  bitten(restricted: Address, { author, signature }: RouteClaim): void {
    const { standing } = this;
    const bitten = [{ restricted, signature }];
    if (standing)
      this.context.suspects.issue(standing, { verdict: VERDICT_KINDS.accusation, suspect: author, mtv: 0, bitten });
  }

  /** A reply about a restricted address goes back to the BBN, but makes no route on its way. */
  receiveReply({ from, message: reply }: Envelope<Rrep>, claim: RouteClaim): void {
    const { node } = this.context;
    const back = node.route(reply.originator);
    const key = `${claim.author} ${reply.destination}`;
    if (this.isWatched(reply.destination)) this.bitten(reply.destination, claim);
    else if (back?.valid && back.nextHop !== from && this.passedBack.add(key)) {
      node.transmit(back.nextHop, { ...reply, hopCount: Math.min(reply.hopCount + 1, MAX_HOP_COUNT) } as Rrep);
    }
  }

  private get standing(): VerifiedMember | undefined {
    return this.context.membership.standing ?? this.context.membership.baitsAs;
  }

  /** Steps 1, 4 and 7. */
  private lay(): void {
    const { node, membership, pool } = this.context;
    const chain = membership.baitsAs?.chain;
    const restricted = chain && (this.next ?? pool.unused(chain));
    if (restricted !== undefined) {
      this.watch(restricted);
      node.request(restricted, node.parameters.netDiameter);
    }
    this.next = chain && pool.unused(chain);
    node.after(this.intervalMs * (1 - node.random.fraction() / 2), () => this.lay());
  }
}
