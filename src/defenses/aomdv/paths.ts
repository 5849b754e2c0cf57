/**
 * AOMDV's route list: for each valid route of AODV's, all the paths with its number. AODV's table holds the one in use.
 *
 * No loop: a node advertises one hop count for each number, and keeps no path that is longer.
 * No shared link: a node's paths differ both in their next hop and in their `hop1`.
 */
import type { Address } from '../../base/address.ts';
import { Cache } from '../../base/cache.ts';
import { MAX_ROUTES, type Offer } from '../../core/aodv/route-table.ts';
import type { Node } from '../../core/plugin.ts';
import type { Sequence } from '../../core/wire/sequence.ts';

const MAX_PATHS = 3;

export interface AlternatePath {
  readonly nextHop: Address;
  /** The node next to the far end. */
  readonly hop1: Address;
  readonly hops: number;
  expiresAt: number;
  /** How many replies have gone along it, and how many have told of it. */
  carried: number;
  advertised: number;
}

export interface RouteList {
  readonly sequence: Sequence;
  advertisedHops: number | undefined;
  /** Shortest first. */
  paths: AlternatePath[];
}

export class Paths {
  private readonly lists: Cache<Address, RouteList>;

  constructor(private readonly node: Node) {
    this.lists = new Cache(node, MAX_ROUTES);
  }

  /** A list lasts as long as the route stays valid and keeps its number. */
  list(destination: Address): RouteList | undefined {
    const route = this.node.route(destination);
    if (!route?.valid || route.sequence === undefined) return undefined;
    const list = this.lists.get(destination);
    if (list?.sequence !== route.sequence) {
      return this.lists.set(destination, { sequence: route.sequence, advertisedHops: undefined, paths: [] });
    }
    list.paths = list.paths.filter(({ nextHop, expiresAt }) => expiresAt > this.node.now || nextHop === route.nextHop);
    return list;
  }

  to(destination: Address): readonly AlternatePath[] {
    return this.list(destination)?.paths ?? [];
  }

  /** The route update rule. Of two paths that are not disjoint, the shorter stays. */
  learn(offer: Required<Offer>, hop1: Address): void {
    const { node } = this;
    const { destination, nextHop, hops, sequence } = offer;
    const known = node.route(destination)?.sequence;
    if (known !== undefined && node.compare(sequence, known) < 0) return;
    node.offer(offer);
    const list = this.list(destination);
    if (list?.sequence !== sequence || hops > (list.advertisedHops ?? hops)) return;
    const expiresAt = node.now + offer.lifetimeMs;
    const rivals = list.paths.filter((path) => path.nextHop === nextHop || path.hop1 === hop1);
    for (const rival of rivals) if (rival.nextHop === nextHop) rival.expiresAt = Math.max(rival.expiresAt, expiresAt);
    if (rivals.some((rival) => rival.hops <= hops)) return;
    list.paths = list.paths
      .filter((path) => !rivals.includes(path))
      .concat({ nextHop, hop1, hops, expiresAt, carried: 0, advertised: 0 })
      .sort((a, b) => a.hops - b.hops)
      .slice(0, MAX_PATHS);
  }

  /** The hop count to tell others: that of the longest path, when first asked. Undefined for any other number. */
  advertise(destination: Address, sequence: Sequence): number | undefined {
    const list = this.list(destination);
    if (list?.sequence !== sequence) return undefined;
    list.advertisedHops ??= Math.max(this.node.route(destination)?.hops ?? 0, ...list.paths.map(({ hops }) => hops));
    return list.advertisedHops;
  }

  /** Deletes the path through that neighbour. If it was in use, the shortest of the others takes over. */
  remove(destination: Address, neighbor: Address): void {
    const { node } = this;
    const list = this.list(destination);
    if (!list) return;
    list.paths = list.paths.filter(({ nextHop }) => nextHop !== neighbor);
    const [spare] = list.paths;
    if (!spare || node.route(destination)?.nextHop !== neighbor) return;
    node.reroute({ destination, nextHop: spare.nextHop, hops: spare.hops, lifetimeMs: spare.expiresAt - node.now });
  }

  linkBroke(neighbor: Address): void {
    for (const [destination, { paths }] of [...this.lists]) {
      if (paths.length > 0) this.remove(destination, neighbor);
    }
  }

  forget(destination: Address): void {
    this.lists.delete(destination);
  }
}
