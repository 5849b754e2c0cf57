/** Keeps the table of peers up to date: follows the settings, the peers' host names, and those that call from behind a NAT. */
import { isIP } from 'node:net';
import type { Address } from '../../src/base/address.ts';
import type { Credentials } from '../../src/core/crypto/credentials.ts';
import { Codec } from '../../src/core/wire/codec.ts';
import type { Part } from '../../src/core/wire/layout.ts';
import { KNOCK, KNOCK_CHALLENGE, KNOCK_PROOF, RENDEZVOUS_LAYOUTS } from '../../src/runtime/layouts/rendezvous.ts';
import { PROCESS_CLOCK } from '../../src/runtime/real-time.ts';
import type { Config } from '../config.ts';
import type { Endpoint, Peer } from '../endpoint.ts';
import type { Log } from '../log.ts';
import { Callee } from './nat/callee.ts';
import { Caller } from './nat/caller.ts';
import { PeerResolver } from './peer-resolver.ts';
import { Peers, targetOf } from './peers.ts';
import type { UdpTarget } from './udp/socket.ts';

/** Far below any NAT's timeout, since it is also how soon a new mapping is noticed. */
const KNOCK_INTERVAL_MS = 2000;

const codec = new Codec(RENDEZVOUS_LAYOUTS);

/** Looks only at the first byte, so that other datagrams are hardly slowed. */
export function mayBeRendezvous(bytes: Uint8Array): boolean {
  const type = bytes[0] ?? 0;
  return type >= KNOCK.type && type <= KNOCK_PROOF.type;
}

export class Overlay {
  readonly peers = new Peers();
  private readonly resolver: PeerResolver;
  /** These two need an identity. */
  private readonly caller: Caller | undefined;
  private readonly callee: Callee | undefined;
  private listed = new Map<Address, Endpoint>();
  private timer: NodeJS.Timeout | undefined;

  constructor(
    { address: { address }, listen }: Config,
    credentials: Credentials | undefined,
    private readonly send: (bytes: Uint8Array, target: UdpTarget) => void,
    refused: (text: string) => void,
    log: Log,
  ) {
    this.resolver = new PeerResolver(this.peers, isIP(listen.host) === 6, log);
    if (!credentials) return;
    this.caller = new Caller(address, credentials);
    this.callee = new Callee(address, credentials, this.peers, PROCESS_CLOCK, {
      moved: (text) => log.info(text),
      refused,
    });
  }

  /** Peers that stay as they were are not disturbed. Resolves once each host name has been tried. */
  list(peers: readonly Peer[]): Promise<void> {
    for (const address of this.listed.keys()) this.caller?.forget(address);
    this.listed = new Map(peers.flatMap(({ address, endpoint }) => (endpoint ? [[address, endpoint]] : [])));
    this.callee?.list(new Set(peers.filter(({ endpoint }) => !endpoint).map(({ address }) => address)));
    const located = this.resolver.list(this.listed);
    clearInterval(this.timer);
    if (this.caller && peers.length > 0) {
      this.timer = setInterval(() => this.tick(), KNOCK_INTERVAL_MS);
      this.tick();
    }
    return located;
  }

  /** False if the datagram is to be treated as any other: as a stranger's, or as malformed. */
  receive(bytes: Uint8Array, from: Endpoint): boolean {
    const message = codec.decode(bytes);
    const sender = this.peers.at(from.host, from.port);
    if (KNOCK.is(message)) {
      this.transmit(this.callee?.challenge(message, from), targetOf(from));
      if (this.callee?.awaits(message)) return true;
    } else if (KNOCK_CHALLENGE.is(message)) {
      if (sender !== undefined) this.transmit(this.caller?.answer(sender, message), targetOf(from));
    } else if (KNOCK_PROOF.is(message)) {
      if (this.callee?.admit(message, from)) return true;
    } else return false;
    return sender !== undefined;
  }

  close(): void {
    clearInterval(this.timer);
    this.resolver.close();
  }

  private tick(): void {
    this.callee?.sweep();
    for (const address of this.listed.keys()) {
      const target = this.peers.targetOf(address);
      if (target) this.transmit(this.caller?.knock(address), target);
    }
  }

  private transmit(message: Part | undefined, target: UdpTarget): void {
    if (message) this.send(codec.encode(message), target);
  }
}
