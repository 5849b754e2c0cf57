/** The black hole list. A node passes on each name that is new to it, and so the list floods the network. */
import { type Address, BROADCAST, isUnicast } from '../../base/address.ts';
import { Cache } from '../../base/cache.ts';
import type { Distrust, Node } from '../../core/plugin.ts';
import { MAX_LIST_LENGTH } from '../../core/wire/layout.ts';
import { BLACKLIST } from './messages.ts';

/** A full list takes no more: if old names gave way, they would be new again, and circle for ever. */
const MAX_LISTED = 1024;

export class BlackHoles {
  /** The reason for which each node is listed. */
  private readonly listed = new Map<Address, string>();
  /** Neighbours that were told a moment ago. */
  private readonly reminded: Cache<string, true>;

  constructor(private readonly node: Node) {
    this.reminded = new Cache(node, MAX_LISTED, () => node.parameters.nextHopWaitMs);
  }

  has(address: Address): boolean {
    return this.listed.has(address);
  }

  distrusts(): Distrust[] {
    return [...this.listed].map(([suspect, reason]) => ({ suspect, blocked: true, reason }));
  }

  add(named: readonly Address[], reason: string): void {
    const { node, listed } = this;
    const suspects = [...new Set(named)]
      .filter((suspect) => isUnicast(suspect) && suspect !== node.address && !listed.has(suspect))
      .slice(0, Math.min(MAX_LIST_LENGTH, MAX_LISTED - listed.size));
    if (suspects.length === 0) return;
    for (const suspect of suspects) {
      listed.set(suspect, reason);
      node.emit({ type: 'blocked', suspect, reason });
      node.sever(suspect);
    }
    node.after(node.random.fraction() * node.parameters.broadcastJitterMs, () =>
      node.transmit(BROADCAST, BLACKLIST.of({ suspects })),
    );
  }

  /** A neighbour that relays a listed node's reply has missed the list. */
  remind(neighbor: Address, suspect: Address): void {
    if (this.reminded.add(`${neighbor} ${suspect}`))
      this.node.transmit(neighbor, BLACKLIST.of({ suspects: [suspect] }));
  }
}
