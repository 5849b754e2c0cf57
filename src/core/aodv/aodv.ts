/** Plain AODV: hands each message to the mechanism that RFC 3561 describes for it. */
import { type Address, BROADCAST } from '../../base/address.ts';
import type { AodvContext } from '../context.ts';
import { Blacklist } from '../link/blacklist.ts';
import { Hellos } from '../link/hello.ts';
import { Neighbors } from '../link/neighbors.ts';
import { Strangers } from '../link/strangers.ts';
import type { Envelope } from '../plugin.ts';
import { extensionOf, type Part } from '../wire/layout.ts';
import { DATA, HELLO_INTERVAL, isHello, RERR, RREP, RREP_ACK, RREQ, type Rrep } from '../wire/messages.ts';
import { Forwarding } from './forwarding.ts';
import { DEFAULT_HELLO_INTERVAL_MS } from './parameters.ts';
import { receiveReply } from './replies.ts';
import { Requests } from './requests.ts';
import { RouteErrors } from './route-errors.ts';
import { RouteTable } from './route-table.ts';

/** A HELLO cannot make us wait longer than this between two of them, nor keep us busy with a shorter time. */
const HELLO_INTERVAL_BOUNDS_MS = [10, 600_000] as const;

export class Aodv {
  readonly routes: RouteTable;
  readonly requests: Requests;
  readonly forwarding: Forwarding;
  readonly neighbors: Neighbors;
  readonly blacklist: Blacklist;
  readonly errors: RouteErrors;
  readonly hellos: Hellos;
  private readonly strangers: Strangers;

  constructor(private readonly core: AodvContext) {
    this.routes = new RouteTable(core);
    this.errors = new RouteErrors(core, this.routes);
    this.requests = new Requests(core, this.routes);
    this.forwarding = new Forwarding(core, this.routes, this.errors);
    this.blacklist = new Blacklist(core);
    this.hellos = new Hellos(core);
    this.strangers = new Strangers(core.clock, core.parameters);
    this.neighbors = new Neighbors(core, {
      probe: (neighbor) => this.forwarding.discovery.request(neighbor, 1, neighbor),
      lost: (neighbor) => this.linkBroke(neighbor, 'silence'),
    });
  }

  /** The upkeep of links, which lies below the plug-ins. Returns whether the frame may go on to them. */
  arriving(envelope: Envelope): boolean {
    const { from, message } = envelope;
    this.neighbors.heard(from);
    if (DATA.is(message)) this.hellos.carriedData();
    else if (RREP_ACK.is(message)) this.blacklist.acknowledged(from);
    else if (RREP.is(message) && message.ackRequired) this.acknowledge(from);
    else if (RREQ.is(message) && this.blacklist.has(from)) {
      this.core.refuse(envelope, ['oneWay', 'the link works one way only']);
      return false;
    }
    return true;
  }

  /** The same for a frame that the plug-ins have let out. Returns the message to send. */
  leaving({ to, message }: Envelope): Part {
    if (to === BROADCAST) this.hellos.sentBroadcast();
    else if (DATA.is(message)) {
      this.hellos.carriedData();
      this.neighbors.used(to);
    } else if (RREP.is(message)) {
      const ackRequired = this.core.parameters.replyAck;
      if (ackRequired) this.blacklist.expectAck(to);
      return { ...message, ackRequired } as Rrep;
    }
    return message;
  }

  receive(envelope: Envelope): void {
    const { from, message } = envelope;
    if (DATA.is(message)) this.forwarding.receive({ ...envelope, message });
    else if (RERR.is(message)) this.errors.receive({ ...envelope, message });
    else if (RREQ.is(message)) {
      if (this.requests.isCopy(message, this.core.clock.now)) return;
      this.routeToNeighbor(from);
      this.requests.receive({ ...envelope, message });
    } else if (RREP.is(message)) {
      if (isHello(message)) this.receiveHello({ ...envelope, message });
      else {
        this.routeToNeighbor(from);
        receiveReply(this.core, this.routes, { ...envelope, message });
      }
    }
  }

  unicastFailed({ to, message }: Envelope): void {
    if (RREP.is(message)) this.blacklist.add(to);
    this.blacklist.unicastFailed(to);
    this.linkBroke(to, 'feedback');
    if (DATA.is(message)) this.forwarding.salvage(message);
  }

  private acknowledge(neighbor: Address): void {
    if (this.neighbors.isNextHop(neighbor) || this.strangers.mayAnswer()) this.core.transmit(neighbor, RREP_ACK.of({}));
  }

  private linkBroke(neighbor: Address, reason: 'feedback' | 'silence'): void {
    if (this.routes.via(neighbor).length > 0) this.core.emit({ type: 'linkLost', neighbor, reason });
    this.errors.linkBroke(neighbor);
  }

  private routeToNeighbor(neighbor: Address, lifetimeMs = this.core.parameters.activeRouteTimeoutMs): void {
    if (!this.blacklist.doubts(neighbor))
      this.routes.offer({ destination: neighbor, nextHop: neighbor, hops: 1, lifetimeMs });
  }

  /** Section 6.9. */
  private receiveHello(envelope: Envelope<Rrep>): void {
    const { from, message: hello } = envelope;
    if (hello.destination !== from) {
      this.core.refuse(envelope, ['foreignHello', 'it is a HELLO in another node’s name']);
      return;
    }
    const [shortest, longest] = HELLO_INTERVAL_BOUNDS_MS;
    const told = extensionOf(hello, HELLO_INTERVAL)?.intervalMs ?? DEFAULT_HELLO_INTERVAL_MS;
    const intervalMs = Math.min(Math.max(told, shortest), longest);
    const lifetimeMs = this.core.parameters.allowedHelloLoss * intervalMs;
    this.neighbors.saidHello(from, intervalMs);
    if (this.blacklist.doubts(from)) return;
    const offer = { destination: from, nextHop: from, hops: 1, sequence: hello.destinationSequence, lifetimeMs };
    if (!this.routes.offer(offer)) this.routeToNeighbor(from, lifetimeMs);
  }
}
