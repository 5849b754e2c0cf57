/** Seals this node's data, and opens what is sealed to it. Nothing travels in plain text. */
import type { Address } from '../../base/address.ts';
import { Cache } from '../../base/cache.ts';
import { TokenBucket } from '../../base/token-bucket.ts';
import { type Credentials, currentCertificate } from '../../core/crypto/credentials.ts';
import type { Envelope, Next, Node } from '../../core/plugin.ts';
import type { RefusalReason } from '../../core/reasons.ts';
import { pack, unpack } from '../../core/wire/fields.ts';
import { DATA, type Data } from '../../core/wire/messages.ts';
import { dataHeader, discard } from '../sealed-data.ts';
import type { HeldSession, Sessions } from '../sessions.ts';

import { KEEPALIVE_PROTOCOL, SEALED } from './messages.ts';

const MAX_PEERS = 4096;
/** Between handshakes with one peer that no search asked for. */
const RETRY_MS = 1000;
/** Anyone can send a frame of an unknown session, so such frames may take only a part of RREQ_RATELIMIT. */
const RECOVERIES_PER_SECOND = 3;

export class SealedTransport {
  private readonly lately: Cache<Address, true>;
  /** Peers that seal with a session that this node does not have. */
  private readonly unsynced: Cache<Address, true>;
  private readonly recoveries: TokenBucket;

  constructor(
    private readonly node: Node,
    private readonly credentials: Credentials,
    private readonly sessions: Sessions,
  ) {
    this.lately = new Cache(node, MAX_PEERS, RETRY_MS);
    this.unsynced = new Cache(node, MAX_PEERS, () => node.parameters.pathDiscoveryTimeMs);
    this.recoveries = new TokenBucket(node, RECOVERIES_PER_SECOND);
  }

  sessionFor(address: Address): HeldSession | undefined {
    const peer = currentCertificate(this.credentials, address);
    return peer && this.sessions.forSealing(peer);
  }

  /** A packet for a node without a certificate is not worth a search. */
  send(packet: Data, next: Next<Data>): void {
    const { address } = this.node;
    const problem = [address, packet.destination]
      .map((end) => this.credentials.lookUp(end))
      .find((found) => typeof found === 'string');
    if (problem) discard(this.node, { from: address, to: address, message: packet }, problem);
    else next(packet);
  }

  /** Others' packets come sealed, or `receive` would have refused them. So a plain one is this node's own. */
  transmit(envelope: Envelope<Data>, next: Next<Envelope>): void {
    const { message: packet } = envelope;
    if (packet.protocol === SEALED.type) {
      next(envelope);
      return;
    }
    const entry = this.sessionFor(packet.destination);
    if (!entry) {
      discard(this.node, envelope, ['noSession', 'there is no session to seal it with']);
      return;
    }
    const sealed = entry.session.seal(dataHeader(packet), Uint8Array.of(packet.protocol), packet.payload);
    next({ ...envelope, message: DATA.of({ ...packet, protocol: SEALED.type, payload: pack(SEALED, sealed) }) });
    if (this.sessions.isDue(entry)) this.shakeHands(packet.destination, this.node.route(packet.destination)?.hops ?? 1);
  }

  receive(envelope: Envelope<Data>, next: Next<Envelope>): void {
    const { message: packet } = envelope;
    const opened: Data | RefusalReason =
      packet.protocol !== SEALED.type
        ? ['unsealed', 'it is not sealed']
        : packet.destination === this.node.address
          ? this.open(packet)
          : packet;
    if (typeof opened === 'string' || !('kind' in opened)) discard(this.node, envelope, opened);
    else if (opened.protocol !== KEEPALIVE_PROTOCOL) next({ ...envelope, message: opened });
  }

  /** This node's handshake has succeeded. A peer that uses an unknown session moves to the new session on its first frame. */
  established(peer: Address): void {
    if (!this.unsynced.delete(peer)) return;
    const { address } = this.node;
    const payload = new Uint8Array(0);
    this.node.forward(
      DATA.of({ protocol: KEEPALIVE_PROTOCOL, hopCount: 0, id: 0, source: address, destination: peer, payload }),
    );
  }

  private open(packet: Data): Data | RefusalReason {
    const peer = this.credentials.lookUp(packet.source);
    const sealed = unpack(SEALED, packet.payload);
    if (typeof peer === 'string') return peer;
    if (!sealed) return ['truncated', 'it is too short to be sealed'];
    const entry = this.sessions.forOpening(peer, sealed.session);
    if (!entry) {
      this.recover(packet);
      return ['unknownSession', 'its session is unknown here'];
    }
    const plain = entry.session.open(dataHeader(packet), sealed);
    if (plain === 'replayed') return ['replay', 'it is a replay'];
    if (plain === 'forged' || plain.length === 0) return ['badSeal', 'its seal is broken'];
    this.sessions.prove(peer, entry);
    return { ...packet, protocol: plain[0] as number, payload: plain.subarray(1) };
  }

  /** As after a restart. The old sessions stay, so a forged frame can cause a handshake but break nothing. */
  private recover({ source, hopCount }: Data): void {
    if (source === this.node.address || this.lately.has(source) || !this.recoveries.take()) return;
    this.unsynced.set(source, true);
    this.shakeHands(source, hopCount + 1);
  }

  private shakeHands(peer: Address, hops: number): void {
    const { ttlIncrement, netDiameter } = this.node.parameters;
    if (!this.lately.has(peer) && this.node.request(peer, Math.min(hops + ttlIncrement, netDiameter)))
      this.lately.set(peer, true);
  }
}
