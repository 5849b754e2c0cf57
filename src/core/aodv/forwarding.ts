/** Carries data along the routes, and asks for those that are missing (RFC 3561, sections 6.2, 6.11 and 6.12). */
import { type Address, BROADCAST } from '../../base/address.ts';
import { Cache } from '../../base/cache.ts';
import { isQuiet, type RouterContext } from '../context.ts';
import type { Envelope } from '../plugin.ts';
import { type Data, MAX_HOP_COUNT } from '../wire/messages.ts';
import { Discovery, type Search } from './discovery.ts';
import type { Parameters } from './parameters.ts';
import { PacketQueue } from './queue.ts';
import type { RouteErrors } from './route-errors.ts';
import type { Route, RouteTable } from './route-table.ts';

export function isOutOfHops({ hopCount }: Data, { netDiameter }: Parameters): boolean {
  return hopCount >= Math.min(2 * netDiameter, MAX_HOP_COUNT);
}

export class Forwarding {
  readonly queue: PacketQueue;
  readonly discovery: Discovery;
  /** By id, when each of this node's latest packets first had to wait. An entry outlives its packet's last wait. */
  private readonly firstQueuedAt: Cache<number, number>;

  constructor(
    private readonly context: RouterContext,
    private readonly routes: RouteTable,
    private readonly errors: RouteErrors,
  ) {
    const { clock, parameters } = context;
    this.firstQueuedAt = new Cache(
      clock,
      () => 2 * parameters.queueLimit,
      () => 3 * parameters.queueTimeoutMs,
    );
    this.queue = new PacketQueue(context);
    this.discovery = new Discovery(context, routes, (search, route) => this.searchEnded(search, route));
  }

  /** A packet of this node's own. */
  send(packet: Data): void {
    const { destination } = packet;
    const route = this.discovery.searchFor(destination) ? undefined : this.discovery.usable(destination);
    if (destination === this.context.address) this.context.deliver(packet);
    else if (route) this.transmit(packet, route);
    else {
      if (!this.firstQueuedAt.has(packet.id)) this.firstQueuedAt.set(packet.id, this.context.clock.now);
      this.queue.add(packet);
      this.discovery.start(destination);
    }
  }

  receive({ from, message }: Envelope<Data>): void {
    const { context } = this;
    this.refreshReversePath(message.source, from);
    if (message.destination === context.address) {
      context.deliver(message);
    } else if (isOutOfHops(message, context.parameters)) {
      context.drop(message, 'hopLimit');
    } else if (isQuiet(context)) {
      context.quietUntil = context.clock.now + context.parameters.deletePeriodMs;
      context.drop(message, 'noRoute');
      this.errors.noRoute(message.destination, BROADCAST);
    } else {
      const route = this.routes.get(message.destination);
      if (route) this.routes.addPrecursor(route, from);
      if (this.relay({ ...message, hopCount: message.hopCount + 1 })) return;
      if (route) this.routes.retain(route);
      context.drop(message, 'noRoute');
      this.errors.noRoute(message.destination, from);
    }
  }

  /** A packet that its next hop did not get. The routes through that hop are invalid by now. */
  salvage(packet: Data): void {
    const own = packet.source === this.context.address && packet.hopCount === 0;
    if (own && this.mayResend(packet)) this.send(packet);
    else if (own || !this.relay(packet)) this.context.drop(packet, 'link');
  }

  /**
   * HELLOs over a one-way link bring the same false route again and again, so the tries must end.
   * A defense's own frames have no id to tell their age by: it is for the defense to repeat them.
   */
  private mayResend({ id }: Data): boolean {
    const { clock, parameters } = this.context;
    return id !== 0 && clock.now - (this.firstQueuedAt.get(id) ?? clock.now) < parameters.queueTimeoutMs;
  }

  /** Sends another node's packet on, or holds it during a repair. Returns false if it can do neither. */
  private relay(packet: Data): boolean {
    const route = this.routes.get(packet.destination);
    const search = this.discovery.searchFor(packet.destination);
    if (route?.valid) this.transmit(packet, route);
    else if (search) this.queue.add(packet);
    else if (route && route.repairableUntil > this.context.clock.now) {
      route.repairableUntil = this.context.clock.now;
      this.queue.add(packet);
      this.discovery.repair(route, packet.hopCount);
    } else return false;
    return true;
  }

  private transmit(packet: Data, route: Route): void {
    route.usedAt = this.context.clock.now;
    route.hopsFromSource = packet.hopCount;
    this.routes.refresh(route);
    this.refreshThrough(route.nextHop, route.nextHop);
    this.context.transmit(route.nextHop, packet);
  }

  /** Data shows only that its own path works, so a route back by another path is left to expire. */
  private refreshReversePath(source: Address, previousHop: Address): void {
    this.refreshThrough(previousHop, previousHop);
    if (source !== previousHop) this.refreshThrough(source, previousHop);
  }

  private refreshThrough(destination: Address, neighbor: Address): void {
    const route = this.routes.get(destination);
    if (!route) return;
    if (route.valid && route.nextHop === neighbor) this.routes.refresh(route);
    else this.routes.retain(route);
  }

  private searchEnded({ destination, brokenHops }: Search, found: Route | undefined): void {
    const repair = brokenHops !== undefined;
    const route = this.routes.get(destination);
    if (route && !route.valid) this.errors.report([route]);
    if (found && repair && found.hops > brokenHops) this.errors.report([found], true);
    for (const packet of this.queue.take(destination)) {
      // A repair is brief and near. The node's own packets deserve a whole search.
      if (packet.source === this.context.address && packet.hopCount === 0 && (found || repair)) this.send(packet);
      else if (found) this.transmit(packet, found);
      else this.context.drop(packet, 'noRoute');
    }
  }
}
