/** Receiving a RREQ (section 6) and a RREP (section 7). No reply enters AODV's table, so none poisons a later request. */
import { Cache } from '../../base/cache.ts';
import type { Envelope, Next, Node } from '../../core/plugin.ts';
import { extend, extensionOf } from '../../core/wire/layout.ts';
import { MAX_HOP_COUNT, type Rrep, type Rreq } from '../../core/wire/messages.ts';
import type { Paths } from '../aomdv/paths.ts';
import { RequestCopies } from '../aomdv/request-copies.ts';
import { flowKey, INITIATOR, MAX_FLOWS } from './messages.ts';
import type { Reliability } from './reliability.ts';
import type { RouteEntries } from './route-entries.ts';

function keyOf({ originator, destination }: Rreq | Rrep): string {
  return flowKey({ source: originator, destination });
}

export class BrrpDiscovery {
  private readonly copies: RequestCopies;
  /** The latest request between each two nodes. */
  private readonly asked: Cache<string, { readonly destinationOnly: boolean; answered: boolean }>;

  constructor(
    private readonly node: Node,
    private readonly backward: Paths,
    private readonly entries: RouteEntries,
    private readonly reliability: Reliability,
  ) {
    this.copies = new RequestCopies(node, backward);
    this.asked = new Cache(node, MAX_FLOWS, () => node.parameters.pathDiscoveryTimeMs);
  }

  /** A relay replies only from an entry with validBit 1. Otherwise AODV is shown the D flag, which keeps it silent. */
  receiveRequest(envelope: Envelope<Rreq>, next: Next<Envelope>): void {
    const request = this.copies.receive(envelope);
    if (!request) return;
    const { destination, destinationOnly } = request;
    this.asked.set(keyOf(request), { destinationOnly, answered: false });
    const entry = this.entries.chosen(destination);
    const proven = entry?.validBit === 1 && entry.nextHop === this.node.route(destination)?.nextHop;
    next({ ...envelope, message: { ...request, destinationOnly: destinationOnly || !proven } as Rreq });
  }

  /** A request on its way out, with the D flag that it came with. */
  restore(request: Rreq): Rreq {
    return { ...request, destinationOnly: (this.asked.get(keyOf(request)) ?? request).destinationOnly };
  }

  receiveReply(envelope: Envelope<Rrep>): void {
    const { node } = this;
    const { from, message: reply } = envelope;
    const { destination, destinationSequence: sequence, lifetimeMs } = reply;
    const hops = reply.hopCount + 1;
    if (destination === node.address || hops >= MAX_HOP_COUNT) node.refuse(envelope, ['loop', 'it leads in a circle']);
    else if (from !== destination && this.reliability.shuns(from))
      node.refuse(envelope, ['unreliableSender', 'its sender is unreliable']);
    else {
      const initiator = extensionOf(reply, INITIATOR)?.initiator ?? from;
      this.entries.add({ destination, nextHop: from, hops, sequence, lifetimeMs }, initiator);
      if (reply.originator !== node.address) this.forward(envelope, extend(reply, INITIATOR.of({ initiator })));
    }
  }

  /** Only the first reply goes on, to the most reliable of the backward entries. The others are deleted. */
  private forward(envelope: Envelope, reply: Rrep): void {
    const { node, backward } = this;
    const asked = this.asked.get(keyOf(reply));
    if (asked?.answered) return;
    const route = node.route(reply.originator);
    const nextHops = backward.to(reply.originator).map(({ nextHop }) => nextHop);
    if (route?.valid && !nextHops.includes(route.nextHop)) nextHops.unshift(route.nextHop);
    const [best, ...others] = nextHops
      .filter((nextHop) => nextHop !== envelope.from)
      .sort((a, b) => this.reliability.compare(a, b));
    if (!asked || best === undefined) {
      node.refuse(envelope, ['noReverseRoute', 'there is no way on to its originator']);
      return;
    }
    asked.answered = true;
    for (const other of others) backward.remove(reply.originator, other);
    node.transmit(best, { ...reply, hopCount: reply.hopCount + 1 } as Rrep);
  }
}
