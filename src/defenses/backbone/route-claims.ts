/** Who made a reply. Listening cannot tell a forger from the honest relay behind it, so each author signs its claim. */
import type { Address } from '../../base/address.ts';
import { Cache } from '../../base/cache.ts';
import type { Envelope, Node } from '../../core/plugin.ts';
import { extend, extensionOf } from '../../core/wire/layout.ts';
import type { Rrep } from '../../core/wire/messages.ts';
import type { ChainVerifier } from './chain-verifier.ts';
import { ROUTE_CLAIM, type RouteClaim } from './messages.ts';
import { claimText } from './signatures.ts';

const MAX_OWN_CLAIMS = 1024;

export class RouteClaims {
  /** A claim names only the destination, so one signature serves for every reply about it. */
  private readonly own: Cache<Address, RouteClaim>;

  constructor(
    private readonly node: Node,
    private readonly verifier: ChainVerifier,
  ) {
    this.own = new Cache(node, MAX_OWN_CLAIMS);
  }

  /** A reply that is merely passed on has its claim already. */
  sign(reply: Rrep): Rrep {
    if (extensionOf(reply, ROUTE_CLAIM)) return reply;
    const { destination } = reply;
    const make = () =>
      ROUTE_CLAIM.of({ author: this.node.address, signature: this.verifier.key.sign(claimText(destination)) });
    return extend(reply, this.own.get(destination) ?? this.own.set(destination, make()));
  }

  /** Without a good one, the reply is refused. */
  of(envelope: Envelope<Rrep>): RouteClaim | undefined {
    const { message: reply } = envelope;
    const claim = extensionOf(reply, ROUTE_CLAIM);
    if (!claim) this.node.refuse(envelope, ['noAuthor', 'it does not say who made it']);
    else if (this.verifier.admits(envelope, claim.author, claimText(reply.destination), claim.signature)) return claim;
    return undefined;
  }
}
