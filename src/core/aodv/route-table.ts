/**
 * The route table (RFC 3561, sections 6.1 and 6.2).
 *
 * Along a chain of valid routes, numbers never fall, and hop counts fall where numbers are equal: so there is no loop.
 * The rules that keep this true are those of van Glabbeek, Höfner, Portmann and Tan.
 */
import { type Address, isUnicast } from '../../base/address.ts';
import { isQuiet, type RouterContext } from '../context.ts';
import { advance, newest, type Sequence } from '../wire/sequence.ts';

/** When the table is full, the quarter that carried data least recently goes. */
export const MAX_ROUTES = 8192;
/** A route with this many precursors takes no more: its RERR is broadcast anyway. */
const MAX_PRECURSORS = 8;

export interface Route {
  readonly destination: Address;
  nextHop: Address;
  hops: number;
  sequence: Sequence | undefined;
  /**
   * Whether the number came with a route, rather than from our own increment. Only such a number is given to others,
   * so only it needs an increment when the route goes. That keeps every stored number within one of its owner's.
   */
  confirmed: boolean;
  valid: boolean;
  /** When a valid route expires, or an invalid one is deleted. */
  expiresAt: number;
  /** When its next hop last offered it. */
  offeredAt: number;
  /** When it last carried data. */
  usedAt: number;
  /** How many hops that data had come. */
  hopsFromSource: number;
  repairableUntil: number;
  precursors: readonly Address[];
}

export interface Offer {
  readonly destination: Address;
  readonly nextHop: Address;
  readonly hops: number;
  /** Absent when a neighbour was merely heard. */
  readonly sequence?: Sequence;
  readonly lifetimeMs: number;
}

export type Detour = Omit<Offer, 'sequence'>;

/** An offer is `outdone` if the table holds something at least as good, and `refused` if it was never compared. */
export type OfferOutcome = 'taken' | 'outdone' | 'refused';

const NEVER = Number.NEGATIVE_INFINITY;

export class RouteTable {
  /** Counts the changes to numbers, which a restart must not lose. */
  revision = 0;
  private readonly routes = new Map<Address, Route>();

  constructor(private readonly context: RouterContext) {}

  /** The entry, valid or not. Entries age here, when they are looked at, so the table needs no timers. */
  get(destination: Address): Route | undefined {
    const route = this.routes.get(destination);
    const { now } = this.context.clock;
    if (!route || route.expiresAt > now) return route;
    if (route.valid) this.invalidate(route, 'expired', undefined, route.expiresAt);
    if (route.expiresAt > now) return route;
    this.routes.delete(destination);
    return undefined;
  }

  valid(destination: Address): Route | undefined {
    const route = this.get(destination);
    return route?.valid ? route : undefined;
  }

  all(): Route[] {
    return [...this.routes.values()].filter((route) => this.get(route.destination));
  }

  via(neighbor: Address): Route[] {
    return [...this.routes.values()].filter((route) => route.nextHop === neighbor && this.valid(route.destination));
  }

  /** Returns whether the route now leads where the offer does. The caller may pass an outdone offer on. */
  offer(offer: Offer): boolean {
    const outcome = this.consider(offer);
    if (outcome === 'outdone') this.retain(this.routes.get(offer.destination) as Route);
    return outcome === 'taken';
  }

  /** Never pass a refused offer on: a neighbour would hold a better route than ours, through us. */
  consider(offer: Offer): OfferOutcome {
    const { context } = this;
    const { destination, nextHop, hops, sequence } = offer;
    if (destination === context.address || !isUnicast(destination)) return 'refused';
    // Others may still route through a node that has forgotten its numbers.
    if (nextHop !== destination && isQuiet(context)) return 'refused';
    if (!context.accepts(offer)) return 'refused';

    const route = this.get(destination) ?? this.create(destination);
    const lead = sequence === undefined || route.sequence === undefined ? 1 : context.compare(sequence, route.sequence);
    if (lead < 0) return 'outdone';
    if (sequence !== undefined) this.confirm(route, sequence);
    const same = route.valid && route.nextHop === nextHop && route.hops === hops;
    if (lead === 0 && route.valid && hops >= route.hops && !same) return 'outdone';

    const expiresAt = context.clock.now + offer.lifetimeMs;
    route.expiresAt = route.valid && route.nextHop === nextHop ? Math.max(route.expiresAt, expiresAt) : expiresAt;
    route.offeredAt = context.clock.now;
    if (same) return 'taken';
    route.nextHop = nextHop;
    route.hops = hops;
    route.valid = true;
    route.repairableUntil = NEVER;
    context.emit({ type: 'route', destination, nextHop, hops, sequence: route.sequence });
    return 'taken';
  }

  /** Only plug-ins use this, since AODV itself knows one route to each node. */
  reroute({ destination, nextHop, hops, lifetimeMs }: Detour): void {
    const route = this.valid(destination);
    if (!route) return;
    Object.assign(route, { nextHop, hops, expiresAt: this.context.clock.now + lifetimeMs, offeredAt: NEVER });
    this.context.emit({ type: 'route', destination, nextHop, hops, sequence: route.sequence });
  }

  /** Section 6.11. `reported` is the number in a RERR, which never lowers ours. */
  invalidate(
    route: Route,
    reason: 'expired' | 'link' | 'error',
    reported?: Sequence,
    at = this.context.clock.now,
  ): void {
    if (route.sequence !== undefined) {
      route.sequence = newest(this.context.compare, advance(route.sequence, route.confirmed ? 1 : 0), reported);
      this.revision++;
    }
    route.confirmed = false;
    route.valid = false;
    route.expiresAt = at + this.context.parameters.deletePeriodMs;
    if (reason === 'expired') route.precursors = [];
    this.context.emit({ type: 'routeLost', destination: route.destination, reason });
  }

  /**
   * Keeps a valid route for ACTIVE_ROUTE_TIMEOUT more. A node that cannot notice a broken link (section 6.10) must
   * let the route end well within DELETE_PERIOD of its offer, while the next hop still knows the number.
   */
  refresh(route: Route): void {
    const { activeRouteTimeoutMs, deletePeriodMs, hello, linkFeedback } = this.context.parameters;
    const latest = hello || linkFeedback ? Infinity : route.offeredAt + deletePeriodMs - activeRouteTimeoutMs;
    route.expiresAt = Math.max(route.expiresAt, Math.min(this.context.clock.now + activeRouteTimeoutMs, latest));
  }

  /** Keeps an invalid route's number for DELETE_PERIOD more, because a neighbour may still route through us. */
  retain(route: Route): void {
    if (!route.valid) route.expiresAt = this.context.clock.now + this.context.parameters.deletePeriodMs;
  }

  addPrecursor(route: Route, neighbor: Address): void {
    if (route.precursors.length < MAX_PRECURSORS && !route.precursors.includes(neighbor)) {
      route.precursors = [...route.precursors, neighbor];
    }
  }

  /** The numbers as they would be if every route broke now. */
  save(): [Address, Sequence][] {
    return this.all().flatMap(({ destination, sequence, confirmed }) =>
      sequence === undefined ? [] : [[destination, advance(sequence, confirmed ? 1 : 0)]],
    );
  }

  restore(numbers: readonly (readonly [Address, Sequence])[]): void {
    for (const [destination, sequence] of numbers) this.create(destination).sequence = sequence;
  }

  private confirm(route: Route, sequence: Sequence): void {
    if (route.sequence !== sequence || !route.confirmed) this.revision++;
    route.sequence = sequence;
    route.confirmed = true;
  }

  private create(destination: Address): Route {
    if (this.routes.size >= MAX_ROUTES) {
      const leastUseful = this.all().sort((a, b) => a.usedAt - b.usedAt || Number(a.valid) - Number(b.valid));
      for (const route of leastUseful.slice(0, -0.75 * MAX_ROUTES)) this.routes.delete(route.destination);
    }
    const route: Route = {
      destination,
      nextHop: destination,
      hops: 0,
      sequence: undefined,
      confirmed: false,
      valid: false,
      expiresAt: this.context.clock.now + this.context.parameters.deletePeriodMs,
      offeredAt: NEVER,
      usedAt: NEVER,
      hopsFromSource: 0,
      repairableUntil: NEVER,
      precursors: [],
    };
    this.routes.set(destination, route);
    return route;
  }
}
