/** What a node knows of why its packets do not arrive. */
import { type Address, formatAddress } from '../../src/base/address.ts';
import { Cache } from '../../src/base/cache.ts';
import type { DropReason } from '../../src/core/events.ts';
import { describe, type NodeEvent } from '../../src/runtime/node/events.ts';
import type { LiveNode } from '../node.ts';
import type { ObservedRoutes } from './observed-routes.ts';
import { Refusals } from './refusals.ts';

const MAX_DESTINATIONS = 256;
/** An explanation names at most this many refusals, one-way neighbours and distrusted nodes, each. */
const MAX_LISTED = 5;

const DROPS: Partial<Record<DropReason, string>> = {
  link: 'the next hop did not get it',
  noRoute: 'there was no route',
  queueFull: 'too many packets were waiting',
  queueTimeout: 'it waited too long for a route',
  host: 'this machine could not send it',
};

interface Recorded {
  readonly event: NodeEvent;
  readonly at: number;
}

export class Diagnostics {
  readonly refusals: Refusals;
  /** For each destination, the latest step of a search, and the latest loss of a route or of a packet of our own. */
  private readonly searches: Cache<Address, Recorded>;
  private readonly losses: Cache<Address, Recorded>;

  constructor(
    private readonly node: LiveNode,
    private readonly routes: ObservedRoutes,
  ) {
    this.refusals = new Refusals(node);
    this.searches = new Cache(node, MAX_DESTINATIONS);
    this.losses = new Cache(node, MAX_DESTINATIONS);
    node.observers.add((event) => this.observe(event));
  }

  /** Returns the likely causes as phrases that follow “This node”, such as “hears no neighbour”. */
  explain(destination: Address, withinMs: number): string[] {
    const { router, now } = this.node;
    const lately = (recorded: Recorded | undefined) =>
      recorded && recorded.at >= now - withinMs ? recorded.event : undefined;
    const route = this.routes.lastTo(destination);
    const nextHop = route && route.usedAt >= now - withinMs ? route.nextHop : undefined;
    const involved = [destination, nextHop, ...(router.pathTo(destination, now) ?? [])];
    const [search, loss] = [lately(this.searches.get(destination)), lately(this.losses.get(destination))];
    const neighbors = router.neighbors(now);
    const { quietMs } = router.save();
    const name = formatAddress(destination);

    const refusals = this.refusals
      .rows((event) => [event.destination, event.subject].includes(destination) || involved.includes(event.from))
      .filter((row) => row.lastMsAgo <= withinMs);
    // Without a route, any node that is shut out may be the missing relay.
    const distrusts = router
      .distrusts(now)
      .filter(({ suspect }) => nextHop === undefined || involved.includes(suspect));
    return [
      quietMs > 0 && `has lost its state, and stays out of routing for another ${Math.ceil(quietMs / 1000)} s`,
      neighbors.length === 0 && 'hears no neighbour',
      ...neighbors
        .filter(({ oneWay }) => oneWay)
        .slice(0, MAX_LISTED)
        .map(({ neighbor }) => describe({ type: 'oneWay', neighbor })),
      // Its latest request may be long ago.
      this.searches.get(destination)?.event.type === 'searching' && `is still searching for ${name}`,
      search?.type === 'unreachable' && describe(search),
      nextHop !== undefined && `has sent packets for ${name} to ${formatAddress(nextHop)}`,
      loss?.type === 'routeLost' && describe(loss),
      loss?.type === 'dropped' && `has dropped a packet for ${name}: ${DROPS[loss.reason] ?? loss.reason}`,
      ...refusals
        .slice(0, MAX_LISTED)
        .map((row) => describe({ ...row, type: 'refused', destination: row.destination ?? undefined })),
      ...distrusts
        .sort((a, b) => Number(b.suspect === destination) - Number(a.suspect === destination))
        .slice(0, MAX_LISTED)
        .map(({ suspect, blocked, reason }) => `${blocked ? 'blocks' : 'avoids'} ${formatAddress(suspect)}: ${reason}`),
    ].filter((sentence) => sentence !== false);
  }

  private observe(event: NodeEvent): void {
    const { node } = this;
    switch (event.type) {
      case 'refused':
        this.refusals.add(event);
        break;
      case 'searching':
      case 'found':
      case 'unreachable':
        this.searches.set(event.destination, { event, at: node.now });
        break;
      case 'routeLost':
        if (event.reason !== 'expired') this.losses.set(event.destination, { event, at: node.now });
        break;
      case 'dropped':
        if (event.packet.source === node.address) this.losses.set(event.packet.destination, { event, at: node.now });
    }
  }
}
