/** Places the peers that are listed with an endpoint. Host names are resolved apart from sending, and again now and then. */
import { lookup } from 'node:dns/promises';
import { isIP } from 'node:net';
import { type Address, formatAddress } from '../../src/base/address.ts';
import { causeOf } from '../../src/base/errors.ts';
import { type Endpoint, formatEndpoint, sameEndpoint } from '../endpoint.ts';
import type { Log } from '../log.ts';
import type { Peers } from './peers.ts';

const RESOLVE_INTERVAL_MS = 30_000;
/** After a failure: at boot, the name server is often not yet within reach. */
const RETRY_MS = 5000;
const MAX_ADDRESSES_OF_A_NAME = 16;

interface ListedPeer {
  readonly endpoint: Endpoint;
  timer?: NodeJS.Timeout;
  isResolving?: boolean;
  /** The last that was logged. */
  problem?: string;
}

export class PeerResolver {
  private readonly entries = new Map<Address, ListedPeer>();

  constructor(
    private readonly peers: Peers,
    private readonly ipv6: boolean,
    private readonly log: Log,
  ) {}

  /** Resolves once each name has been tried. An IP address is in place at once. */
  async list(listed: ReadonlyMap<Address, Endpoint>): Promise<void> {
    for (const [address, { endpoint, timer }] of this.entries) {
      if (sameEndpoint(endpoint, listed.get(address))) continue;
      clearTimeout(timer);
      this.entries.delete(address);
      this.peers.remove(address);
    }
    const tries = [];
    for (const [address, endpoint] of listed) {
      const entry = this.entries.get(address) ?? { endpoint };
      this.entries.set(address, entry);
      tries.push(this.locate(address, entry));
    }
    await Promise.all(tries);
  }

  close(): void {
    void this.list(new Map());
  }

  /** A name that fails to resolve keeps the addresses that it had. */
  private async locate(address: Address, entry: ListedPeer): Promise<void> {
    if (entry.isResolving) return;
    const { host } = entry.endpoint;
    const isListed = () => this.entries.get(address) === entry;
    clearTimeout(entry.timer);
    entry.isResolving = true;
    let problem: string | undefined;
    try {
      const found = isIP(host) ? [{ address: host }] : await lookup(host, { family: this.ipv6 ? 0 : 4, all: true });
      const hosts = found.slice(0, MAX_ADDRESSES_OF_A_NAME).map((one) => one.address);
      if (isListed()) problem = this.place(address, entry.endpoint, hosts);
    } catch (error) {
      problem = `cannot resolve the peer ${host}, and will try again: ${causeOf(error)}`;
    }
    entry.isResolving = false;
    if (!isListed()) return;
    if (problem && problem !== entry.problem) this.log.warn(problem);
    entry.problem = problem;
    if (problem || !isIP(host))
      entry.timer = setTimeout(() => void this.locate(address, entry), problem ? RETRY_MS : RESOLVE_INTERVAL_MS);
  }

  /** Returns what went wrong. A name server may shuffle its answers, so the address in use stays first. */
  private place(address: Address, listed: Endpoint, hosts: readonly string[]): string | undefined {
    const before = this.peers.targetOf(address);
    const endpoints = hosts
      .map((host) => ({ host: this.ipv6 && isIP(host) === 4 ? `::ffff:${host}` : host, port: listed.port }))
      .sort((a, b) => Number(sameEndpoint(b, before)) - Number(sameEndpoint(a, before)));
    this.peers.place(address, endpoints);
    const [now, name] = [this.peers.targetOf(address), `the peer ${formatAddress(address)}`];
    if (!now) return `cannot use ${formatEndpoint(listed)} for ${name}: another peer is there`;
    if (!isIP(listed.host) && !sameEndpoint(now, before))
      this.log.info(`finds ${name}, ${listed.host}, at ${formatEndpoint(now)}`);
    return undefined;
  }
}
