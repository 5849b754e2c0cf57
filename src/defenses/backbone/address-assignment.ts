/** Section III.C: a new client asks the nearest BBN for an address. Request and answer go from HELLO to HELLO. */
import type { Address } from '../../base/address.ts';
import { Cache } from '../../base/cache.ts';
import { shuffled } from '../../base/random.ts';
import type { Part } from '../../core/wire/layout.ts';
import { isInPools } from './addresses.ts';
import { ROUNDS, roundsMs } from './constants.ts';
import type { BackboneContext } from './context.ts';
import { JOINING, type Joining } from './messages.ts';
import { PiggybackQueue } from './piggyback-queue.ts';

const MAX_CLIENTS = 1024;
const PER_HELLO = 12;
/** How many of its leases a BBN tells its vice of, on each HELLO that has no new ones. */
const FOR_VICE = 4;

export class AddressAssignment {
  private assigned: Address | undefined;
  private askAt = -Infinity;
  private readonly requests = new PiggybackQueue<Joining['requests'][number]>(1);
  private readonly leases = new PiggybackQueue<Joining['leases'][number]>(2);
  /** Clients whose request this node has just handled, and those whose answer it is to pass back. */
  private readonly handled: Cache<Address, true>;
  private readonly awaited: Cache<Address, true>;

  constructor(private readonly context: BackboneContext) {
    const { node } = context;
    this.handled = new Cache(node, MAX_CLIENTS, () => roundsMs(node, ROUNDS.rejoin - 1));
    this.awaited = new Cache(node, MAX_CLIENTS, () => roundsMs(node, 2 * ROUNDS.news));
  }

  round(): void {
    const { node, membership, clusters, pool } = this.context;
    if (this.assigned !== undefined || node.now < this.askAt) return;
    if (membership.isHead && membership.standing) {
      this.accept(pool.leaseTo(node.address, membership.standing.chain));
      return;
    }
    const head = clusters.nearest()?.head;
    if (head === undefined) return;
    this.askAt = node.now + roundsMs(node, ROUNDS.rejoin);
    this.requests.add({ client: node.address, head, hops: clusters.hopsTo(head) as number });
  }

  hear({ requests, leases }: Joining): void {
    const { node, membership, pool } = this.context;
    for (const request of requests.slice(0, PER_HELLO)) this.hearRequest(request);
    for (const lease of leases.slice(0, PER_HELLO)) {
      if (!isInPools(lease.assigned)) continue;
      if (membership.standing) pool.leases.set(lease.client, lease.assigned);
      if (lease.client === node.address) this.accept(lease.assigned);
      else if (this.awaited.delete(lease.client)) this.leases.add(lease);
    }
  }

  tell(): Part | undefined {
    const requests = this.requests.take(PER_HELLO);
    const leases =
      this.leases.isEmpty && this.context.membership.role === 'bbn' ? this.forVice() : this.leases.take(PER_HELLO);
    return requests.length + leases.length > 0 ? JOINING.of({ requests, leases }) : undefined;
  }

  /** BBN, step 10. */
  private forVice(): Joining['leases'] {
    const some = shuffled(this.context.node.random, [...this.context.pool.leases]).slice(0, FOR_VICE);
    return some.map(([client, assigned]) => ({ client, assigned }));
  }

  private hearRequest({ client, head, hops }: Joining['requests'][number]): void {
    const { node, membership, clusters, pool } = this.context;
    if (client === node.address || this.handled.has(client)) return;
    const ownHops = clusters.hopsTo(head) ?? hops;
    if (membership.isHead && membership.standing && head === node.address) {
      const assigned = pool.leaseTo(client, membership.standing.chain);
      if (assigned !== undefined) this.leases.add({ client, assigned });
    } else if (ownHops < hops) {
      this.awaited.set(client, true);
      this.requests.add({ client, head, hops: ownHops });
    } else return;
    this.handled.set(client, true);
  }

  private accept(assigned: Address | undefined): void {
    if (this.assigned !== undefined || assigned === undefined) return;
    this.assigned = assigned;
    this.context.node.emit({ type: 'joined', assigned });
  }
}
