/** AODV discards the later copies of a request. Here each may add a way back, and the destination answers it. */

import type { Address } from '../../base/address.ts';
import { Cache, type PackedKey } from '../../base/cache.ts';
import { requestKey, reverseLifetimeMs } from '../../core/aodv/requests.ts';
import type { Envelope, Node } from '../../core/plugin.ts';
import { extend, extensionOf } from '../../core/wire/layout.ts';
import type { Rreq } from '../../core/wire/messages.ts';
import { HOP1 } from './messages.ts';
import type { Paths } from './paths.ts';

const MAX_REQUESTS = 8192;
const MAX_ANSWERS = 16;

/** One search over the whole network, as a ring that just reaches the destination finds only the shortest paths. */
export const WHOLE_NETWORK = { ttlStart: 255, ttlIncrement: 255, localRepair: false } as const;

export class RequestCopies {
  /** For each request, the neighbour that brought it first; at its destination, all that were answered. */
  private readonly seen: Cache<PackedKey, Address[]>;

  constructor(
    private readonly node: Node,
    private readonly paths: Paths,
  ) {
    this.seen = new Cache(node, MAX_REQUESTS, () => node.parameters.pathDiscoveryTimeMs);
  }

  /** Returns the first copy, with its `hop1`, for AODV to answer or relay. */
  receive({ from, message: request }: Envelope<Rreq>): Rreq | undefined {
    const { node, paths } = this;
    const { originator, originatorSequence: sequence } = request;
    if (originator === node.address) return undefined;
    const hop1 = from === originator ? node.address : (extensionOf(request, HOP1)?.hop1 ?? from);
    const hops = request.hopCount + 1;
    const lifetimeMs = reverseLifetimeMs(node.parameters, hops);
    paths.learn({ destination: originator, nextHop: from, hops, sequence, lifetimeMs }, hop1);

    const senders = this.seen.get(requestKey(request));
    if (!senders) {
      this.seen.set(requestKey(request), [from]);
      const hopCount = Math.max(hops, paths.advertise(originator, sequence) ?? hops) - 1;
      return extend<Rreq>({ ...request, hopCount }, HOP1.of({ hop1 }));
    }
    if (request.destination === node.address && !senders.includes(from) && senders.length < MAX_ANSWERS) {
      senders.push(from);
      node.answer(request, from);
    }
    return undefined;
  }
}
