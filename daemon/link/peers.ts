/** The neighbours of an overlay, and where each is now. Every datagram asks here, so the answers are made beforehand. */
import type { Address } from '../../src/base/address.ts';
import type { Endpoint } from '../endpoint.ts';
import type { UdpTarget } from './udp/socket.ts';

/** A peer may be many IP hops away, so its datagrams do not get the frame's TTL. */
const PEER_TTL = 64;

export const targetOf = ({ host, port }: Endpoint): UdpTarget => ({ host, port, ttl: PEER_TTL, isLocal: false });

/** Holds only the peers that the settings list. An endpoint belongs to one of them at most. */
export class Peers {
  /** Where each is heard from. */
  private readonly sources = new Map<Address, readonly Endpoint[]>();
  private readonly byHost = new Map<string, Map<number, Address>>();
  private readonly targets = new Map<Address, UdpTarget>();
  private allTargets: readonly UdpTarget[] | undefined;

  at(host: string, port: number): Address | undefined {
    return this.byHost.get(host)?.get(port);
  }

  targetOf(address: Address): UdpTarget | undefined {
    return this.targets.get(address);
  }

  /** A broadcast is copied to each. */
  get all(): readonly UdpTarget[] {
    this.allTargets ??= [...this.targets.values()];
    return this.allTargets;
  }

  /** The peer is heard from all of these, and sent to at the first. Those that another peer has are left out. */
  place(address: Address, endpoints: readonly Endpoint[]): void {
    this.remove(address);
    const free = endpoints.filter(({ host, port }) => this.at(host, port) === undefined);
    if (!free[0]) return;
    for (const { host, port } of free) this.byHost.set(host, (this.byHost.get(host) ?? new Map()).set(port, address));
    this.sources.set(address, free);
    this.targets.set(address, targetOf(free[0]));
  }

  remove(address: Address): void {
    for (const { host, port } of this.sources.get(address) ?? []) {
      const ports = this.byHost.get(host);
      ports?.delete(port);
      if (ports?.size === 0) this.byHost.delete(host);
    }
    this.sources.delete(address);
    this.targets.delete(address);
    this.allTargets = undefined;
  }
}
