/** Handles other nodes' route requests (RFC 3561, sections 6.5 and 6.6). */
import { type Address, BROADCAST } from '../../base/address.ts';
import { Cache, type PackedKey, packedKey } from '../../base/cache.ts';
import { isQuiet, type RouterContext } from '../context.ts';
import type { Envelope } from '../plugin.ts';
import { extend, extensionOf } from '../wire/layout.ts';
import { HOP_LIMIT, MAX_HOP_COUNT, plainReply, type Rreq, requestedSequence } from '../wire/messages.ts';
import { newest, type Sequence } from '../wire/sequence.ts';
import type { Parameters } from './parameters.ts';
import type { Route, RouteTable } from './route-table.ts';

const MAX_SEEN_REQUESTS = 8192;

/** The same for all copies of one request. */
export function requestKey({ originator, id }: Pick<Rreq, 'originator' | 'id'>): PackedKey {
  return packedKey(originator, id);
}

/** How long the route back to a request's originator holds. */
export function reverseLifetimeMs(parameters: Parameters, hops: number): number {
  const { netTraversalTimeMs, nodeTraversalTimeMs, activeRouteTimeoutMs } = parameters;
  return Math.max(2 * netTraversalTimeMs - 2 * hops * nodeTraversalTimeMs, activeRouteTimeoutMs);
}

export class Requests {
  /** Until when each request counts as seen. Copies come in a burst, so the latest is kept at hand. */
  private readonly seen: Cache<PackedKey, number>;
  private latestKey: PackedKey | undefined;
  private latestUntil = Number.NaN;

  constructor(
    private readonly context: RouterContext,
    private readonly routes: RouteTable,
  ) {
    this.seen = new Cache(context.clock, MAX_SEEN_REQUESTS, () => context.parameters.pathDiscoveryTimeMs);
  }

  /** Whether it is this node's own request, or one that it has had. */
  isCopy(request: Rreq, now: number): boolean {
    const key = requestKey(request);
    if (key === this.latestKey && now < this.latestUntil) return true;
    return request.originator === this.context.address || (this.seen.get(key) ?? now) > now;
  }

  /** Handles the first copy of a request. */
  receive(envelope: Envelope<Rreq>): void {
    const { context, routes } = this;
    const { from, message: request } = envelope;
    this.latestKey = requestKey(request);
    this.latestUntil = this.seen.set(this.latestKey, context.clock.now + context.parameters.pathDiscoveryTimeMs);

    const hops = request.hopCount + 1;
    const lifetimeMs = reverseLifetimeMs(context.parameters, hops);
    // A stale request must not prolong an invalid entry, or a node that has lost its number would shut itself out.
    const outcome = routes.consider({
      destination: request.originator,
      nextHop: from,
      hops,
      sequence: request.originatorSequence,
      lifetimeMs,
    });
    const reverse = routes.valid(request.originator);
    const forward = routes.get(request.destination);

    if (request.destination === context.address) this.answer(request, from);
    else if (isQuiet(context)) context.refuse(envelope, ['quiet', 'this node has lost its state, and waits']);
    else if (!reverse || outcome === 'refused')
      context.refuse(envelope, ['noWayBack', 'a reply would have no way back']);
    else if (forward && this.mayAnswerFrom(forward, envelope)) this.answerAsRelay(request, reverse, forward);
    else if (hops < MAX_HOP_COUNT) this.relay(request, forward?.sequence);
  }

  /** Section 6.6.1. */
  answer(request: Rreq, to: Address): void {
    const { context } = this;
    context.sequence = newest(context.compare, context.sequence, requestedSequence(request));
    if (isQuiet(context)) return;
    const reply = plainReply({
      hopCount: 0,
      destination: context.address,
      destinationSequence: context.sequence,
      originator: request.originator,
      lifetimeMs: Math.ceil(context.parameters.myRouteTimeoutMs),
    });
    context.transmit(to, reply);
  }

  private mayAnswerFrom(route: Route, { from, message: request }: Envelope<Rreq>): boolean {
    if (request.destinationOnly || !route.valid || !route.confirmed || route.nextHop === from) return false;
    return (
      request.unknownSequence || this.context.compare(route.sequence as Sequence, request.destinationSequence) >= 0
    );
  }

  /** Sections 6.6.2 and 6.6.3. */
  private answerAsRelay(request: Rreq, reverse: Route, forward: Route): void {
    this.routes.addPrecursor(forward, reverse.nextHop);
    this.routes.addPrecursor(reverse, forward.nextHop);
    this.advertise(forward, reverse);
    if (request.gratuitous && reverse.confirmed) this.advertise(reverse, forward);
  }

  /** Sends a RREP for one route along another. */
  private advertise(route: Route, along: Route): void {
    const reply = plainReply({
      hopCount: Math.min(route.hops, MAX_HOP_COUNT),
      destination: route.destination,
      destinationSequence: route.sequence as Sequence,
      originator: along.destination,
      lifetimeMs: Math.floor(route.expiresAt - this.context.clock.now),
    });
    this.context.transmit(along.nextHop, reply);
  }

  private relay(request: Rreq, known: Sequence | undefined): void {
    const { context } = this;
    const { netDiameter, broadcastJitterMs } = context.parameters;
    // Without the extension, the request set out with NET_DIAMETER.
    const limit = (extensionOf(request, HOP_LIMIT)?.limit ?? netDiameter - request.hopCount) - 1;
    if (limit < 1) return;
    const wanted =
      known === undefined ? requestedSequence(request) : newest(context.compare, known, requestedSequence(request));
    const copy: Rreq = {
      ...request,
      hopCount: request.hopCount + 1,
      unknownSequence: wanted === undefined,
      destinationSequence: wanted ?? request.destinationSequence,
    };
    // The neighbours all got it at the same instant: without jitter, their copies would collide.
    context.clock.after(context.random.fraction() * broadcastJitterMs, () =>
      context.transmit(BROADCAST, extend(copy, HOP_LIMIT.of({ limit }))),
    );
  }
}
