/** Plain AODV: hands each message to the mechanism that RFC 3561 describes for it. */
import type { Address } from '../../base/address.ts';
import type { RouterContext } from '../context.ts';
import type { LinkLayer } from '../link/link-layer.ts';
import type { Envelope } from '../plugin.ts';
import type { RoutingProtocol } from '../protocol.ts';
import { DATA, type Data, isHello, RERR, RREP, RREQ, type Rrep } from '../wire/messages.ts';
import { Forwarding } from './forwarding.ts';
import { receiveReply } from './replies.ts';
import { Requests } from './requests.ts';
import { RouteErrors } from './route-errors.ts';
import { RouteTable } from './route-table.ts';

export class Aodv implements RoutingProtocol {
  readonly routes: RouteTable;
  readonly requests: Requests;
  readonly forwarding: Forwarding;
  readonly errors: RouteErrors;

  constructor(
    private readonly context: RouterContext,
    private readonly link: LinkLayer,
  ) {
    this.routes = new RouteTable(context);
    this.errors = new RouteErrors(context, this.routes);
    this.requests = new Requests(context, this.routes);
    this.forwarding = new Forwarding(context, this.routes, this.errors);
  }

  send(packet: Data): void {
    this.forwarding.send(packet);
  }

  receive(envelope: Envelope): void {
    const { from, message } = envelope;
    if (DATA.is(message)) this.forwarding.receive({ ...envelope, message });
    else if (RERR.is(message)) this.errors.receive({ ...envelope, message });
    else if (RREQ.is(message)) {
      if (this.requests.isCopy(message, this.context.clock.now)) return;
      this.routeToNeighbor(from);
      this.requests.receive({ ...envelope, message });
    } else if (RREP.is(message)) {
      if (isHello(message)) this.receiveHello({ ...envelope, message });
      else {
        this.routeToNeighbor(from);
        receiveReply(this.context, this.routes, { ...envelope, message });
      }
    }
  }

  failed(envelope: Envelope): void {
    this.link.failed(envelope);
    this.loseNeighbor(envelope.to, 'feedback');
    if (DATA.is(envelope.message)) this.forwarding.salvage(envelope.message);
  }

  stop(): void {
    for (const packet of this.forwarding.queue.takeAll()) this.context.drop(packet, 'nodeDown');
  }

  loseNeighbor(neighbor: Address, reason: 'feedback' | 'silence'): void {
    if (this.routes.via(neighbor).length > 0) this.context.emit({ type: 'linkLost', neighbor, reason });
    this.errors.linkBroke(neighbor);
  }

  private routeToNeighbor(neighbor: Address, lifetimeMs = this.context.parameters.activeRouteTimeoutMs): void {
    if (!this.link.blacklist.doubts(neighbor))
      this.routes.offer({ destination: neighbor, nextHop: neighbor, hops: 1, lifetimeMs });
  }

  /** Section 6.9. */
  private receiveHello(envelope: Envelope<Rrep>): void {
    const { from, message: hello } = envelope;
    if (hello.destination !== from) {
      this.context.refuse(envelope, ['foreignHello', 'it is a HELLO in another node’s name']);
      return;
    }
    const lifetimeMs = this.link.acceptHello(envelope);
    if (this.link.blacklist.doubts(from)) return;
    const offer = { destination: from, nextHop: from, hops: 1, sequence: hello.destinationSequence, lifetimeMs };
    if (!this.routes.offer(offer)) this.routeToNeighbor(from, lifetimeMs);
  }
}
