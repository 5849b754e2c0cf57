/** Replies travel to the source as mere candidates, and enter no table on the way. */
import type { Address } from '../../base/address.ts';
import { Cache } from '../../base/cache.ts';
import type { RouterEvent } from '../../core/events.ts';
import type { Envelope, Node } from '../../core/plugin.ts';
import { extend, extensionOf } from '../../core/wire/layout.ts';
import { MAX_HOP_COUNT, type Rrep } from '../../core/wire/messages.ts';
import { REPLY_PATH } from './messages.ts';

const MAX_REQUESTS = 1024;
/** Paths checked for one request. No one neighbour can use them all up. */
const MAX_CANDIDATES = 128;
const MAX_CANDIDATES_PER_NEIGHBOR = 16;

export class Candidates {
  /** For each destination that this node has lately asked for, the paths offered since. */
  private readonly offered: Cache<Address, (readonly Address[])[]>;

  constructor(
    private readonly node: Node,
    private readonly check: (destination: Address, path: readonly Address[]) => void,
  ) {
    this.offered = new Cache(node, MAX_REQUESTS, () => node.parameters.pathDiscoveryTimeMs);
  }

  observe(event: RouterEvent): void {
    if (event.type === 'searching') this.offered.set(event.destination, []);
  }

  /** `relayed` is told the path of a reply that this node passes on. */
  receiveReply(envelope: Envelope<Rrep>, relayed?: (path: readonly Address[]) => void): void {
    const { node } = this;
    const { from, message: reply } = envelope;
    const path = [from, ...(extensionOf(reply, REPLY_PATH)?.path ?? [])];
    const back = node.route(reply.originator);
    if (path.includes(node.address) || Math.max(path.length, reply.hopCount + 1) >= MAX_HOP_COUNT) {
      node.refuse(envelope, ['loop', 'it leads in a circle']);
    } else if (reply.originator === node.address) {
      this.collect(envelope, path);
    } else if (back?.valid && !path.includes(back.nextHop)) {
      relayed?.(path);
      node.transmit(back.nextHop, extend<Rrep>({ ...reply, hopCount: reply.hopCount + 1 }, REPLY_PATH.of({ path })));
    } else {
      node.refuse(envelope, ['noReverseRoute', 'there is no way on to its originator']);
    }
  }

  private collect(envelope: Envelope<Rrep>, path: readonly Address[]): void {
    const { destination } = envelope.message;
    const paths = this.offered.get(destination);
    const siblings = paths?.filter(([first]) => first === envelope.from) ?? [];
    if (!paths) this.node.refuse(envelope, ['unsolicited', 'nobody asked for it']);
    else if (paths.length >= MAX_CANDIDATES || siblings.length >= MAX_CANDIDATES_PER_NEIGHBOR) {
      this.node.refuse(envelope, ['tooManyCandidates', 'there are too many replies to check']);
    } else if (!siblings.some((other) => other.join() === path.join())) {
      paths.push(path);
      this.check(destination, path);
    }
  }
}
