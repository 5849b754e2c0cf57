/** Route errors (RFC 3561, section 6.11). */
import { type Address, BROADCAST } from '../../base/address.ts';
import { RateLimit } from '../../base/rate-limit.ts';
import type { RouterContext } from '../context.ts';
import type { Envelope } from '../plugin.ts';
import { RERR, type Rerr } from '../wire/messages.ts';
import { toSequence } from '../wire/sequence.ts';
import type { Route, RouteTable } from './route-table.ts';

/** Keeps a RERR within one Ethernet frame. */
const MAX_ROUTES_PER_ERROR = 128;

type LostRoute = Pick<Route, 'destination' | 'sequence'>;

export class RouteErrors {
  private readonly limit: RateLimit;

  constructor(
    private readonly context: RouterContext,
    private readonly routes: RouteTable,
  ) {
    this.limit = new RateLimit(context.clock, () => context.parameters.rerrRatelimit);
  }

  /** Case (i). A route that carries others' data is kept quiet about, for the next packet to repair (section 6.12). */
  linkBroke(neighbor: Address): void {
    const { localRepair, maxRepairTtl, activeRouteTimeoutMs } = this.context.parameters;
    const { now } = this.context.clock;
    const hopeless: Route[] = [];
    this.context.linkBroke(neighbor);
    for (const route of this.routes.via(neighbor)) {
      this.routes.invalidate(route, 'link');
      const inUse = route.usedAt > now - activeRouteTimeoutMs && route.precursors.length > 0;
      const wanted = localRepair === 'nearer' ? route.hops < route.hopsFromSource : localRepair;
      if (wanted && inUse && route.hops <= maxRepairTtl) route.repairableUntil = now + activeRouteTimeoutMs;
      else hopeless.push(route);
    }
    this.report(hopeless);
  }

  /** Case (ii): `to` sent data that cannot go on. */
  noRoute(destination: Address, to: Address): void {
    this.send([{ destination, sequence: this.routes.get(destination)?.sequence }], to, false);
  }

  /** Case (iii). */
  receive({ from, message }: Envelope<Rerr>): void {
    const affected = new Set<Route>();
    for (const { destination, sequence } of message.unreachable) {
      const route = this.routes.valid(destination);
      if (route?.nextHop !== from) continue;
      if (!message.noDelete) this.routes.invalidate(route, 'error', sequence);
      affected.add(route);
    }
    this.report([...affected], message.noDelete);
  }

  /** Tells the precursors of these routes. */
  report(routes: readonly Route[], noDelete = false): void {
    const used = routes.filter((route) => route.precursors.length > 0);
    const [first, second] = new Set(used.flatMap((route) => route.precursors));
    if (first === undefined) return;
    this.send(used, second === undefined ? first : BROADCAST, noDelete);
    if (!noDelete) for (const route of used) route.precursors = [];
  }

  /** A RERR over the rate limit is not sent later: the next packet on that route brings a new one. */
  private send(lost: readonly LostRoute[], to: Address, noDelete: boolean): void {
    for (let at = 0; at < lost.length && this.limit.take(); at += MAX_ROUTES_PER_ERROR) {
      const unreachable = lost
        .slice(at, at + MAX_ROUTES_PER_ERROR)
        .map(({ destination, sequence }) => ({ destination, sequence: sequence ?? toSequence(0) }));
      this.context.transmit(to, RERR.of({ noDelete, unreachable }));
    }
  }
}
