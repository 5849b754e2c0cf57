/** Where this node's packets really went, which under some defenses is not where AODV's table points. */
import type { Address } from '../../src/base/address.ts';
import { Cache } from '../../src/base/cache.ts';
import { MAX_ROUTES } from '../../src/core/aodv/route-table.ts';
import type { RouteRow } from '../../src/runtime/control/protocol.ts';
import type { NodeEvent } from '../../src/runtime/node/events.ts';
import type { LiveNode } from '../node.ts';

/** For this long after its last packet, a defense's own route is listed. */
const LISTED_MS = 15_000;
/** These caches expire nothing, and reading the real clock would slow every packet. */
const NO_CLOCK = { now: 0 };

interface ObservedRoute {
  nextHop: Address;
  usedAt: number;
}

export class ObservedRoutes {
  private readonly used: Cache<Address, ObservedRoute>;
  /** The latest route to each node that the defense has told of. Only AODV's own events have a `sequence`. */
  private readonly announced: Cache<Address, { nextHop: Address; hops: number }>;

  constructor(private readonly node: LiveNode) {
    this.used = new Cache(NO_CLOCK, MAX_ROUTES);
    this.announced = new Cache(NO_CLOCK, MAX_ROUTES);
    node.observers.add((event) => this.observe(event));
  }

  /** Where and when the last packet for that destination went, whether this node's own or a relayed one. */
  lastTo(destination: Address): Readonly<ObservedRoute> | undefined {
    return this.used.get(destination);
  }

  /** The next hop of AODV's valid route. */
  nextHopInTable(destination: Address): Address | undefined {
    const { router, now } = this.node;
    return router.route(destination, now)?.nextHop;
  }

  /** AODV's table, and then the routes lately used that are not in it. */
  rows(): RouteRow[] {
    const { router, now } = this.node;
    function pathBy(nextHop: Address, destination: Address): readonly Address[] | undefined {
      const path = router.pathTo(destination, now);
      return path?.[1] === nextHop ? path : undefined;
    }
    const table = router.routes(now).map(({ destination, nextHop, hops, sequence = null, valid, expiresAt }) => {
      const path = valid ? pathBy(nextHop, destination) : undefined;
      return { destination, nextHop, hops, sequence, valid, lifetimeMs: Math.round(expiresAt - now), path };
    });
    const tabled = new Map(table.map((row) => [row.destination, row]));
    const others = [...this.used].flatMap(([destination, { nextHop, usedAt }]) => {
      const row = tabled.get(destination);
      if (usedAt < now - LISTED_MS || (row?.valid && row.nextHop === nextHop)) return [];
      const [path, announced] = [pathBy(nextHop, destination), this.announced.get(destination)];
      const hops = path ? path.length - 1 : announced?.nextHop === nextHop ? announced.hops : null;
      // It was AODV's own route, which has moved or ended since.
      if (row && hops === null) return [];
      const usedMsAgo = Math.round(now - usedAt);
      return { destination, nextHop, hops, sequence: null, valid: true, lifetimeMs: null, usedMsAgo, path };
    });
    return [...table, ...others];
  }

  private observe(event: NodeEvent): void {
    if (event.type === 'transmit' && event.packet) {
      const { destination } = event.packet;
      const route = this.used.get(destination) ?? this.used.set(destination, { nextHop: event.to, usedAt: 0 });
      route.nextHop = event.to;
      route.usedAt = this.node.now;
    } else if (event.type === 'route' && !('sequence' in event)) this.announced.set(event.destination, event);
  }
}
