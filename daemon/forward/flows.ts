/** The UDP flows of a node. Datagrams say nothing of a flow's end, so idle flows expire, and in a full table the oldest is replaced. */
import type { Address } from '../../src/base/address.ts';
import type { Clock } from '../../src/base/cache.ts';

export const [MAX_FLOWS, MAX_FLOWS_PER_PEER] = [256, 128];
export const FLOW_IDLE_MS = 120_000;

interface FlowEntry<F> {
  readonly flow: F;
  usedAt: number;
}

export class Flows<F extends { close(): void }> {
  /** Each peer's flows, the longest unused first. */
  private readonly peers = new Map<Address, Map<string, FlowEntry<F>>>();
  size = 0;

  constructor(private readonly clock: Clock) {}

  /** Counts as a use. */
  use(peer: Address, key: string): F | undefined {
    const flows = this.peers.get(peer);
    const entry = flows?.get(key);
    if (!flows || !entry) return undefined;
    entry.usedAt = this.clock.now;
    flows.delete(key);
    flows.set(key, entry);
    return entry.flow;
  }

  /** In a full table, the peer with the most flows loses one. */
  add(peer: Address, key: string, flow: F): F {
    this.remove(peer, key);
    const flows = this.peers.get(peer) ?? new Map<string, FlowEntry<F>>();
    this.peers.set(peer, flows.set(key, { flow, usedAt: this.clock.now }));
    if (++this.size > MAX_FLOWS || flows.size > MAX_FLOWS_PER_PEER) {
      const [greediest, own] = [...this.peers].reduce((a, b) => (b[1].size > a[1].size ? b : a));
      this.remove(greediest, own.keys().next().value as string);
    }
    return flow;
  }

  remove(peer: Address, key: string): void {
    const flows = this.peers.get(peer);
    const entry = flows?.get(key);
    if (!flows || !entry) return;
    flows.delete(key);
    if (flows.size === 0) this.peers.delete(peer);
    this.size--;
    entry.flow.close();
  }

  expire(idleMs = FLOW_IDLE_MS): void {
    for (const [peer, flows] of this.peers)
      for (const [key, { usedAt }] of flows) if (usedAt + idleMs <= this.clock.now) this.remove(peer, key);
  }
}
