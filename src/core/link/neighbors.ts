/** Keeps track of who is in range, and notices a neighbour's silence (RFC 3561, section 6.10). */
import type { Address } from '../../base/address.ts';
import type { Timer } from '../../base/scheduler.ts';
import type { RouterContext } from '../context.ts';

export const MAX_NEIGHBORS = 1024;
/** A silent next hop is asked this many times, in the last part of its allowance, before it is given up. */
const PROBES = 3;
const PROBING_SHARE = 0.3;
/** A full table passes over this many next hops, at most, to make room. */
const MAX_SPARED = 32;

/** What the link layer asks of the layer above. */
export interface LinkListener {
  /** A next hop has fallen silent, and is to be sent something that it must answer. */
  probe(neighbor: Address): void;
  /** It has stayed silent. */
  lost(neighbor: Address): void;
}

interface Neighbor {
  heardAt: number;
  /** When data last went to it. */
  usedAt: number;
  /** Since when a sign of life has been expected from it. */
  silentSince: number;
  helloIntervalMs: number;
  watched: boolean;
  probes: number;
  timer: Timer | undefined;
}

export class Neighbors {
  /** When it is full, the first that came goes, but next hops last. Every frame looks here, so it is a bare map. */
  readonly entries = new Map<Address, Neighbor>();

  constructor(
    private readonly context: RouterContext,
    private readonly listener: LinkListener,
  ) {}

  /** Any frame is a sign of life. */
  heard(address: Address): void {
    const neighbor = this.entry(address);
    neighbor.heardAt = this.context.clock.now;
    if (!neighbor.watched) return;
    neighbor.silentSince = neighbor.heardAt;
    neighbor.probes = 0;
  }

  saidHello(address: Address, intervalMs: number): void {
    const neighbor = this.entry(address);
    neighbor.helloIntervalMs = intervalMs;
    this.watch(address, neighbor);
  }

  /** A node that gets data sends HELLOs, so from now on its silence means something. */
  used(address: Address): void {
    if (!this.context.parameters.hello) return;
    const neighbor = this.entry(address);
    neighbor.usedAt = this.context.clock.now;
    this.watch(address, neighbor);
  }

  /** Whether data has gone to it within DELETE_PERIOD. */
  isNextHop(address: Address): boolean {
    const { clock, parameters } = this.context;
    return (this.entries.get(address)?.usedAt ?? Number.NEGATIVE_INFINITY) > clock.now - parameters.deletePeriodMs;
  }

  private entry(address: Address): Neighbor {
    return this.entries.get(address) ?? this.add(address);
  }

  private add(address: Address): Neighbor {
    const never = -Infinity;
    const { helloIntervalMs } = this.context.parameters;
    const neighbor = {
      heardAt: never,
      usedAt: never,
      silentSince: never,
      helloIntervalMs,
      watched: false,
      probes: 0,
      timer: undefined,
    };
    if (this.entries.size >= MAX_NEIGHBORS) this.makeRoom();
    this.entries.set(address, neighbor);
    return neighbor;
  }

  private makeRoom(): void {
    let spared = 0;
    for (const [address, neighbor] of this.entries) {
      const stays = this.isNextHop(address) && spared++ < MAX_SPARED;
      this.entries.delete(address);
      if (!stays) {
        neighbor.timer?.cancel();
        return;
      }
      this.entries.set(address, neighbor);
    }
  }

  private watch(address: Address, neighbor: Neighbor): void {
    if (neighbor.watched) return;
    neighbor.watched = true;
    neighbor.silentSince = this.context.clock.now;
    this.check(address, neighbor);
  }

  private check(address: Address, neighbor: Neighbor): void {
    const { clock, parameters } = this.context;
    const allowanceMs = parameters.allowedHelloLoss * neighbor.helloIntervalMs;
    const probeFrom = neighbor.silentSince + Math.max((1 - PROBING_SHARE) * allowanceMs, neighbor.helloIntervalMs);
    const again = () => this.check(address, neighbor);
    if (clock.now < probeFrom) {
      neighbor.timer = clock.at(probeFrom, again);
    } else if (neighbor.probes++ < PROBES) {
      if (neighbor.usedAt > clock.now - parameters.activeRouteTimeoutMs) this.listener.probe(address);
      neighbor.timer = clock.after((PROBING_SHARE * allowanceMs) / PROBES, again);
    } else {
      this.entries.delete(address);
      this.listener.lost(address);
    }
  }
}
