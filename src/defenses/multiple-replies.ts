/** The destination answers one copy of a request from each neighbour, so that the source has another path to try. */
import type { Address } from '../base/address.ts';
import { Cache, type PackedKey } from '../base/cache.ts';
import { requestKey } from '../core/aodv/requests.ts';
import type { Node } from '../core/plugin.ts';
import type { Rreq } from '../core/wire/messages.ts';

export class MultipleReplies {
  /** For each request, the neighbour that brought it first; at its destination, all that were answered. */
  private readonly answered: Cache<PackedKey, Address[]>;

  constructor(
    private readonly node: Node,
    private readonly most: { readonly requests: number; readonly answers: number },
  ) {
    this.answered = new Cache(node, most.requests, () => node.parameters.pathDiscoveryTimeMs);
  }

  /** Returns whether this is the first copy, which is for AODV to answer or relay. */
  receive(request: Rreq, from: Address): boolean {
    const { node, answered, most } = this;
    const senders = answered.get(requestKey(request));
    if (!senders) answered.set(requestKey(request), [from]);
    else if (request.destination === node.address && !senders.includes(from) && senders.length < most.answers) {
      senders.push(from);
      node.answer(request, from);
    }
    return !senders;
  }
}
