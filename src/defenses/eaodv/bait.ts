/** The fake request: a search of the whole network for an address that nobody has. */
import type { Address } from '../../base/address.ts';
import { Cache } from '../../base/cache.ts';
import { below } from '../../base/random.ts';
import type { Envelope, Next, Node } from '../../core/plugin.ts';
import type { Rreq } from '../../core/wire/messages.ts';

/** Bait lies in the node's own /16, like its real destinations. */
const SUBNET_SIZE = 2 ** 16;
const MAX_BAITS = 64;
const MAX_HELD = 1024;

export class BaitRequests {
  private readonly laid: Cache<Address, true>;
  /** While the latest bait is out, the newest real request for each destination. */
  private held: Cache<Address, () => void> | undefined;
  private dueAt = Number.NEGATIVE_INFINITY;

  constructor(
    private readonly node: Node,
    private readonly intervalMs: number,
  ) {
    this.laid = new Cache(node, MAX_BAITS, () => node.parameters.pathDiscoveryTimeMs);
  }

  has(address: Address): boolean {
    return this.laid.has(address);
  }

  /** Returns whether it laid one. */
  layIfDue(): boolean {
    const { node } = this;
    if (node.now < this.dueAt) return false;
    const address = (node.address - (node.address % SUBNET_SIZE) + 1 + below(node.random, SUBNET_SIZE - 2)) as Address;
    if (address === node.address || node.route(address)) return false;
    this.laid.set(address, true);
    if (!node.request(address, node.parameters.netDiameter)) {
      this.laid.delete(address);
      return false;
    }
    // Up to a quarter early, so that sources do not stay in step.
    this.dueAt = node.now + this.intervalMs * (1 - node.random.fraction() / 4);
    return true;
  }

  /** A real request waits until black holes have had the time to bite, and to be listed. */
  transmitRequest(envelope: Envelope<Rreq>, next: Next<Envelope>): void {
    if (this.layIfDue() && !this.held) this.hold();
    if (this.held) this.held.set(envelope.message.destination, () => next(envelope));
    else next(envelope);
  }

  private hold(): void {
    const { nodeTraversalTimeMs, ttlThreshold } = this.node.parameters;
    const held = new Cache<Address, () => void>(this.node, MAX_HELD);
    this.held = held;
    this.node.after(2 * nodeTraversalTimeMs * ttlThreshold, () => {
      this.held = undefined;
      for (const [, release] of held) release();
    });
  }
}
