/** Tests the copies of a request one after another, until one passes. So a flood costs most nodes a single CM. */
import { Cache, type PackedKey } from '../../base/cache.ts';
import { requestKey } from '../../core/aodv/requests.ts';
import type { Envelope, Next, Node } from '../../core/plugin.ts';
import { extensionOf } from '../../core/wire/layout.ts';
import { HOP_LIMIT, type Rreq } from '../../core/wire/messages.ts';
import type { PreviousHop } from './previous-hop.ts';

const MAX_REQUESTS = 4096;
const MAX_COPIES = 16;

export class SpareRequests {
  /** The copies that wait; the first is under test. A request whose copies were all discarded is not `seen`. */
  private readonly requests: Cache<PackedKey, Envelope<Rreq>[] | 'seen'>;

  constructor(
    private readonly node: Node,
    private readonly previousHop: PreviousHop,
  ) {
    this.requests = new Cache(node, MAX_REQUESTS, () => node.parameters.pathDiscoveryTimeMs);
  }

  receive(envelope: Envelope<Rreq>, next: Next<Envelope>): void {
    const { from, message: request } = envelope;
    const key = requestKey(request);
    if (request.originator === this.node.address) return;
    const copies = this.requests.get(key) ?? this.requests.set(key, []);
    if (copies === 'seen' || this.endsHere(request)) return;
    if (copies.length >= MAX_COPIES || copies.some((copy) => copy.from === from)) return;
    if (copies.push(envelope) === 1) this.testFirst(copies, next);
  }

  /** A request that this node can neither forward nor answer is not worth a CM. */
  private endsHere(request: Rreq): boolean {
    const { node } = this;
    const last = extensionOf(request, HOP_LIMIT)?.limit === 1;
    return last && request.destination !== node.address && !node.route(request.destination)?.valid;
  }

  private testFirst(copies: Envelope<Rreq>[], next: Next<Envelope>): void {
    const [copy] = copies;
    if (!copy) return;
    this.previousHop.test(copy, copy.message.originator, (passed) => {
      if (passed) {
        this.requests.set(requestKey(copy.message), 'seen');
        next(copy);
      } else {
        copies.shift();
        this.testFirst(copies, next);
      }
    });
  }
}
