/** Originates route requests: expanding rings, retries and local repair (RFC 3561, sections 6.3, 6.4 and 6.12). */
import { type Address, BROADCAST } from '../../base/address.ts';
import { RateLimit } from '../../base/rate-limit.ts';
import type { Timer } from '../../base/scheduler.ts';
import { isQuiet, type RouterContext } from '../context.ts';
import { HOP_LIMIT, RREQ, type Rreq } from '../wire/messages.ts';
import { advance, toSequence } from '../wire/sequence.ts';
import type { Route, RouteTable } from './route-table.ts';

/** With this many searches under way, a new one fails at once. */
const MAX_SEARCHES = 1024;

export interface Search {
  readonly destination: Address;
  /** For a local repair, the hop count of the route that broke. */
  readonly brokenHops: number | undefined;
  readonly startedAt: number;
  hopLimit: number;
  /** Requests sent so far to the whole network. */
  floods: number;
  timer?: Timer;
}

export class Discovery {
  private readonly searches = new Map<Address, Search>();
  private readonly limit: RateLimit;

  /** `finished` gets the route, or nothing if the search failed. */
  constructor(
    private readonly context: RouterContext,
    private readonly routes: RouteTable,
    private readonly finished: (search: Search, route: Route | undefined) => void,
  ) {
    this.limit = new RateLimit(context.clock, () => context.parameters.rreqRatelimit);
  }

  searchFor(destination: Address): Search | undefined {
    return this.searches.get(destination);
  }

  /** The route that this node's own packets may take. */
  usable(destination: Address): Route | undefined {
    const route = this.routes.valid(destination);
    return route && this.context.ready(destination) ? route : undefined;
  }

  start(destination: Address): void {
    if (this.searches.has(destination) || this.usable(destination)) return;
    const { ttlStart, ttlIncrement } = this.context.parameters;
    const lastHops = this.routes.get(destination)?.hops;
    this.begin(destination, lastHops ? lastHops + ttlIncrement : ttlStart, undefined);
  }

  repair(route: Route, hopsToSource: number): void {
    const hopLimit = Math.max(route.hops, Math.ceil(hopsToSource / 2)) + this.context.parameters.localAddTtl;
    this.begin(route.destination, hopLimit, route.hops);
  }

  /** Ends the searches that have their route, however it was learnt. */
  settle(): void {
    if (this.searches.size === 0) return;
    for (const search of this.searches.values()) {
      const route = this.resultOf(search);
      if (route) this.end(search, route);
    }
  }

  /** Ends a search whose route a plug-in keeps. */
  conclude(destination: Address): void {
    const search = this.searches.get(destination);
    if (search) this.close(search, true);
  }

  /** Sends one request, if the rate limit allows. */
  request(destination: Address, hopLimit: number, to = BROADCAST): boolean {
    const request = this.newRequest(destination, hopLimit);
    if (request) this.context.transmit(to, request);
    return request !== undefined;
  }

  newRequest(destination: Address, hopLimit: number): Rreq | undefined {
    const { context } = this;
    if (isQuiet(context) || !this.limit.take()) return undefined;
    const route = this.routes.get(destination);
    if (route) this.routes.retain(route);
    context.sequence = advance(context.sequence);
    context.requestId = (context.requestId + 1) >>> 0;
    return RREQ.of({
      join: false,
      repair: false,
      gratuitous: context.parameters.gratuitous,
      destinationOnly: context.parameters.destinationOnly,
      unknownSequence: route?.sequence === undefined,
      hopCount: 0,
      id: context.requestId,
      destination,
      destinationSequence: route?.sequence ?? toSequence(0),
      originator: context.address,
      originatorSequence: context.sequence,
      extensions: [HOP_LIMIT.of({ limit: hopLimit })],
    });
  }

  private resultOf({ destination, brokenHops }: Search): Route | undefined {
    return brokenHops === undefined ? this.usable(destination) : this.routes.valid(destination);
  }

  private begin(destination: Address, firstLimit: number, brokenHops: number | undefined): void {
    const hopLimit = Math.min(firstLimit, this.context.parameters.netDiameter);
    const search: Search = { destination, brokenHops, startedAt: this.context.clock.now, hopLimit, floods: 0 };
    if (this.searches.size >= MAX_SEARCHES) this.end(search, undefined);
    else {
      this.searches.set(destination, search);
      this.attempt(search);
    }
  }

  private attempt(search: Search): void {
    const { context } = this;
    const { destination, hopLimit } = search;
    const { netDiameter, netTraversalTimeMs, nodeTraversalTimeMs, timeoutBuffer } = context.parameters;
    if (!this.request(destination, hopLimit)) {
      search.timer = context.clock.at(Math.max(this.limit.freeAt, context.quietUntil), () => this.attempt(search));
      return;
    }
    context.emit({ type: 'searching', destination, hopLimit, repair: search.brokenHops !== undefined });
    const waitMs =
      hopLimit < netDiameter
        ? 2 * nodeTraversalTimeMs * (hopLimit + timeoutBuffer)
        : netTraversalTimeMs * 2 ** search.floods++;
    search.timer = context.clock.after(waitMs, () => this.timedOut(search));
  }

  private timedOut(search: Search): void {
    const { rreqRetries, ttlIncrement, ttlThreshold, netDiameter } = this.context.parameters;
    // A plug-in's timer may have brought the route earlier in this same tick.
    const route = this.resultOf(search);
    if (route || search.brokenHops !== undefined || search.floods > rreqRetries) this.end(search, route);
    else {
      const wider = search.hopLimit + ttlIncrement;
      search.hopLimit = wider > Math.min(ttlThreshold, netDiameter) ? netDiameter : wider;
      this.attempt(search);
    }
  }

  private end(search: Search, route: Route | undefined): void {
    this.close(search, route !== undefined);
    this.finished(search, route);
  }

  private close(search: Search, found: boolean): void {
    const { destination } = search;
    const repair = search.brokenHops !== undefined;
    search.timer?.cancel();
    this.searches.delete(destination);
    this.context.emit(
      found
        ? { type: 'found', destination, afterMs: this.context.clock.now - search.startedAt, repair }
        : { type: 'unreachable', destination, repair },
    );
  }
}
