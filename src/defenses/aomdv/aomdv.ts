/** AOMDV: Marina and Das, "On-demand Multipath Distance Vector Routing in Ad Hoc Networks", 2001. */
import type { Address } from '../../base/address.ts';
import { Cache } from '../../base/cache.ts';
import { object } from '../../base/input/schema.ts';
import { MAX_ROUTES } from '../../core/aodv/route-table.ts';
import type { RouterEvent } from '../../core/events.ts';
import { definePlugin, type Envelope, type Hooks, type Next, type Node } from '../../core/plugin.ts';
import { extend, extensionOf } from '../../core/wire/layout.ts';
import { DATA, type Data, isReply, MAX_HOP_COUNT, RERR, RREQ, type Rrep } from '../../core/wire/messages.ts';
import { HOP1, KEEPALIVE } from './messages.ts';
import { type AlternatePath, Paths } from './paths.ts';
import { RequestCopies, WHOLE_NETWORK } from './request-copies.ts';

/** A spare path outlives one lost KEEPALIVE. */
const KEEPALIVES_PER_TIMEOUT = 3;

export const aomdv = definePlugin({
  name: 'aomdv',
  summary: 'Keeps several link-disjoint paths, and fails over without a new search. It stops no attack.',
  options: object({}),
  layouts: [HOP1, KEEPALIVE],
  aodv: WHOLE_NETWORK,
  create: (node) => new Aomdv(node),
});

class Aomdv implements Hooks {
  readonly paths: Paths;
  private readonly copies: RequestCopies;
  /** The destinations whose spare paths have just had a KEEPALIVE. */
  private readonly kept: Cache<Address, true>;

  constructor(private readonly node: Node) {
    this.paths = new Paths(node);
    this.copies = new RequestCopies(node, this.paths);
    this.kept = new Cache(node, MAX_ROUTES, () => node.parameters.activeRouteTimeoutMs / KEEPALIVES_PER_TIMEOUT);
  }

  receive(envelope: Envelope, next: Next<Envelope>): void {
    const { from, message } = envelope;
    if (RREQ.is(message)) {
      const first = this.copies.receive({ ...envelope, message });
      if (first) next({ ...envelope, message: first });
    } else if (isReply(message)) next({ ...envelope, message: this.learn(from, message) });
    else if (RERR.is(message) && !message.noDelete) {
      for (const { destination } of message.unreachable) this.paths.remove(destination, from);
      next(envelope);
    } else if (!this.endsHere(envelope)) next(envelope);
  }

  transmit(envelope: Envelope, next: Next<Envelope>): void {
    const { to, message } = envelope;
    const { node } = this;
    if (!isReply(message)) next(envelope);
    else if (message.destination !== node.address) next(this.advertise({ ...envelope, message }));
    // A prompt reply, and the data that follows, would collide with the copies that are still on the longer paths.
    else node.after(node.parameters.nodeTraversalTimeMs, () => next(envelope));
    if (DATA.is(message) && message.protocol !== KEEPALIVE.type) this.keepSpares(message, to);
  }

  linkBroke(neighbor: Address): void {
    this.paths.linkBroke(neighbor);
  }

  observe(event: RouterEvent): void {
    if (event.type === 'routeLost') this.paths.forget(event.destination);
  }

  private endsHere({ message }: Envelope): boolean {
    return DATA.is(message) && message.protocol === KEEPALIVE.type && message.destination === this.node.address;
  }

  private learn(from: Address, reply: Rrep): Rrep {
    const { destination, destinationSequence: sequence, lifetimeMs } = reply;
    const hop1 = from === destination ? this.node.address : (extensionOf(reply, HOP1)?.hop1 ?? from);
    const hops = reply.hopCount + 1;
    if (hops < MAX_HOP_COUNT) this.paths.learn({ destination, nextHop: from, hops, sequence, lifetimeMs }, hop1);
    return extend(reply, HOP1.of({ hop1 }));
  }

  /** Each reply that a relay sends tells of another of its paths, and takes another way back, while there is one. */
  private advertise(envelope: Envelope<Rrep>): Envelope {
    const { message: reply } = envelope;
    const hops = this.paths.advertise(reply.destination, reply.destinationSequence);
    if (hops === undefined) return envelope;
    const onward = this.paths.to(reply.destination);
    const backward = this.paths
      .to(reply.originator)
      .filter((back) => onward.every((path) => path.nextHop !== back.nextHop));
    const hop1 = takeTurn(onward, 'advertised')?.hop1 ?? this.node.address;
    return {
      ...envelope,
      to: takeTurn(backward, 'carried')?.nextHop ?? envelope.to,
      message: extend<Rrep>({ ...reply, hopCount: Math.min(hops, MAX_HOP_COUNT) }, HOP1.of({ hop1 })),
    };
  }

  /** Only data keeps a route alive at the relays, and only data brings a RERR back. */
  private keepSpares({ destination }: Data, inUse: Address): void {
    const { node } = this;
    const { hello, linkFeedback, activeRouteTimeoutMs } = node.parameters;
    if (!(hello || linkFeedback) || !this.kept.add(destination)) return;
    const fields = { protocol: KEEPALIVE.type, hopCount: 0, id: 0, source: node.address, destination };
    for (const path of this.paths.to(destination)) {
      path.expiresAt = Math.max(path.expiresAt, node.now + activeRouteTimeoutMs);
      if (path.nextHop !== inUse) node.transmit(path.nextHop, DATA.of({ ...fields, payload: new Uint8Array(1) }));
    }
  }
}

/** The path that has had the fewest turns, which now has one more. */
function takeTurn(paths: readonly AlternatePath[], turns: 'carried' | 'advertised'): AlternatePath | undefined {
  const [path] = paths.toSorted((a, b) => a[turns] - b[turns]);
  if (path) path[turns]++;
  return path;
}
