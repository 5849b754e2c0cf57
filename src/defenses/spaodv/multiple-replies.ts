/** The destination answers one copy of a request from each neighbour, so that the source has another path to try. */

import type { Address } from '../../base/address.ts';
import { Cache, type PackedKey } from '../../base/cache.ts';
import { requestKey } from '../../core/aodv/requests.ts';
import type { Envelope, Next, Node } from '../../core/plugin.ts';
import type { Rreq } from '../../core/wire/messages.ts';

const MAX_REQUESTS = 1024;
const MAX_ANSWERS = 32;

export class MultipleReplies {
  /** For each request for this node, the neighbours whose copy it has answered. */
  private readonly answered: Cache<PackedKey, Address[]>;

  constructor(private readonly node: Node) {
    this.answered = new Cache(node, MAX_REQUESTS, () => node.parameters.pathDiscoveryTimeMs);
  }

  receiveRequest(envelope: Envelope<Rreq>, next: Next<Envelope>): void {
    const { from, message: request } = envelope;
    const neighbors = this.answered.get(requestKey(request));
    if (!neighbors) {
      this.answered.set(requestKey(request), [from]);
      next(envelope);
    } else if (!neighbors.includes(from) && neighbors.length < MAX_ANSWERS) {
      neighbors.push(from);
      this.node.answer(request, from);
    }
  }
}
