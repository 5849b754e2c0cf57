/** The forward entries of the routing table (section 5 D), and the choice among them (section 7). */
import type { Address } from '../../base/address.ts';
import { Cache } from '../../base/cache.ts';
import { MAX_ROUTES, type Offer } from '../../core/aodv/route-table.ts';
import type { Node } from '../../core/plugin.ts';
import type { Sequence } from '../../core/wire/sequence.ts';
import type { Reliability } from './reliability.ts';

/** The most entries for one destination. Beyond that, the worst goes. */
const MAX_ENTRIES = 8;

export interface RouteEntry {
  readonly destination: Address;
  sequence: Sequence;
  readonly nextHop: Address;
  readonly hops: number;
  /** The reply's initiator. */
  readonly hop1: Address;
  /** 1: acknowledged. 0: chosen, but unproven. -1: not chosen. */
  validBit: 1 | 0 | -1;
  /** The replies that had this number. */
  count: number;
  expiresAt: number;
  /** Decides between equals, at random but always alike. */
  readonly lot: number;
}

export class RouteEntries {
  /** Best first. */
  private readonly table: Cache<Address, RouteEntry[]>;

  constructor(
    private readonly node: Node,
    private readonly reliability: Reliability,
  ) {
    this.table = new Cache(node, MAX_ROUTES);
  }

  to(destination: Address): RouteEntry[] {
    return this.table.get(destination)?.filter(({ expiresAt }) => expiresAt > this.node.now) ?? [];
  }

  /** The entry that data takes. */
  chosen(destination: Address): RouteEntry | undefined {
    const [best] = this.to(destination);
    if (best?.validBit === -1) best.validBit = 0;
    return best;
  }

  /** Replies with one number share one entry: that with the fewest hops, and then the more reliable next hop. */
  add({ lifetimeMs, ...offer }: Required<Offer>, initiator: Address): void {
    const { now, random, parameters } = this.node;
    const expiresAt = now + Math.min(lifetimeMs, parameters.myRouteTimeoutMs);
    const fresh: RouteEntry = { ...offer, hop1: initiator, validBit: -1, count: 1, expiresAt, lot: random.fraction() };
    const entries = this.to(offer.destination);
    const old = entries.find(({ sequence }) => sequence === offer.sequence);
    const kept = old && !this.displaces(fresh, old) ? old : fresh;
    if (old) kept.count = old.count + 1;
    if (kept.nextHop === offer.nextHop) kept.expiresAt = Math.max(kept.expiresAt, expiresAt);
    this.rank(offer.destination, [...entries.filter((entry) => entry !== old), kept]);
  }

  /** A REP_ACK has come by this entry. */
  validate(entry: RouteEntry, sequence: Sequence): void {
    entry.sequence = sequence;
    entry.validBit = 1;
    this.table.set(entry.destination, [entry]);
  }

  remove(destination: Address, neighbor: Address): void {
    const entries = this.to(destination);
    const others = entries.filter(({ nextHop }) => nextHop !== neighbor);
    if (others.length < entries.length) this.rank(destination, others);
  }

  destinations(): Address[] {
    return this.table.keys();
  }

  private displaces(fresh: RouteEntry, old: RouteEntry): boolean {
    return old.validBit !== 1 && (fresh.hops - old.hops || this.reliability.compare(fresh.nextHop, old.nextHop)) < 0;
  }

  private rank(destination: Address, entries: RouteEntry[]): void {
    entries.sort(
      (a, b) =>
        Number(b.validBit === 1) - Number(a.validBit === 1) ||
        b.count - a.count ||
        Number(b.hop1 === destination) - Number(a.hop1 === destination) ||
        this.reliability.compare(a.nextHop, b.nextHop) ||
        a.lot - b.lot,
    );
    for (const [place, entry] of entries.entries()) if (entry.validBit !== 1) entry.validBit = place === 0 ? 0 : -1;
    this.table.set(destination, entries.slice(0, MAX_ENTRIES));
  }
}
