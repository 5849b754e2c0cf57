/**
 * The packets that waited for a search. Sent all at once, they would hold up the REP_ACK until an honest neighbour
 * is blamed. So they stay in AODV's queue: one tries the path, and the others follow at a pace once it is proven.
 */
import type { Address } from '../../base/address.ts';
import type { Node } from '../../core/plugin.ts';
import type { RouteEntries } from './route-entries.ts';
import type { Transfer } from './transfer.ts';

export class QueuedPacketPacer {
  /** Destinations with packets in the queue, so at most `queueLimit`. */
  private readonly draining = new Set<Address>();

  constructor(
    private readonly node: Node,
    private readonly entries: RouteEntries,
    private readonly transfer: Transfer,
    private readonly paceMs: () => number,
  ) {}

  /** A reply has come. */
  release(destination: Address): void {
    if (!this.entries.chosen(destination)) return;
    this.node.conclude(destination);
    if (!this.draining.has(destination)) this.drain(destination);
  }

  private drain(destination: Address): void {
    const { node, transfer } = this;
    const entry = this.entries.chosen(destination);
    this.draining.delete(destination);
    if (node.waiting(destination) === 0) return;
    if (!entry) {
      node.discover(destination);
      return;
    }
    const mayGo = entry.validBit === 1 || !transfer.awaitsAck({ source: node.address, destination });
    const packet = mayGo && node.dequeue(destination);
    if (packet) transfer.pass(packet);
    this.draining.add(destination);
    node.after(this.paceMs(), () => this.drain(destination));
  }
}
