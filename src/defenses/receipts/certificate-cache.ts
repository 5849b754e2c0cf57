/**
 * The certificates that have come in frames, and the key that this node shares with each of their owners.
 * A node passes a frame on only when it knows every node named in it. So the neighbour that sent a frame can be asked.
 */
import { type Address, formatAddress } from '../../base/address.ts';
import { Cache } from '../../base/cache.ts';
import { TokenBucket } from '../../base/token-bucket.ts';
import { type Certificate, decodeCertificate, encodeCertificate } from '../../core/crypto/certificate.ts';
import { type Credentials, currentCertificate } from '../../core/crypto/credentials.ts';
import { MAX_NEIGHBORS } from '../../core/link/neighbors.ts';
import { Strangers } from '../../core/link/strangers.ts';
import type { Envelope, Node } from '../../core/plugin.ts';
import type { Part } from '../../core/wire/layout.ts';
import { SignatureGate } from '../signature-gate.ts';
import { CERTIFICATE_REQUEST, CERTIFICATES } from './messages.ts';
import { pairKey } from './proofs.ts';

const MAX_CERTIFICATES = 8192;
/** Frames wait for certificates this long: this many from each of this many neighbours. */
const WAITING = { ms: 2000, frames: 8, neighbors: 64 };
const ASK_AGAIN_MS = 200;
/** So that an answer fits in one Ethernet frame. */
const PER_MESSAGE = 8;
const ANSWERS_PER_SECOND = 50;

/** A node, and the oldest of its certificates that will do. */
export type Named = readonly [address: Address, serial: number];

interface ParkedFrame {
  readonly named: readonly Named[];
  retry(): void;
}

export class CertificateCache {
  readonly gate: SignatureGate;
  private readonly known: Cache<Address, { readonly certificate: Certificate; key?: Uint8Array }>;
  private readonly waiting: Cache<Address, readonly ParkedFrame[]>;
  private readonly asked: Cache<string, true>;
  private readonly answers: Cache<Address, TokenBucket>;
  private readonly strangers: Strangers;

  constructor(
    private readonly node: Node,
    readonly credentials: Credentials,
  ) {
    this.known = new Cache(node, MAX_CERTIFICATES);
    this.waiting = new Cache(node, WAITING.neighbors, WAITING.ms);
    this.asked = new Cache(node, MAX_NEIGHBORS, ASK_AGAIN_MS);
    this.answers = new Cache(node, MAX_NEIGHBORS);
    this.strangers = new Strangers(node, node.parameters);
    this.gate = new SignatureGate(node, {
      lookUp: (address) => this.certificateOf(address) ?? `${formatAddress(address)} has shown no certificate`,
      verify: (signer, message, signature) => credentials.verify(signer, message, signature),
    });
  }

  /** Returns nothing once the certificate has expired or is revoked. */
  certificateOf(address: Address): Certificate | undefined {
    const { credentials } = this;
    if (address === this.node.address) return currentCertificate(credentials, address);
    const certificate = this.known.get(address)?.certificate;
    return certificate && !credentials.standingProblem(certificate) ? certificate : undefined;
  }

  keyWith(address: Address): Uint8Array | undefined {
    const other = this.known.get(address);
    if (other) other.key ??= pairKey(this.credentials.keys, other.certificate);
    return other?.key;
  }

  /** Whether all these are known. If not, the frame's sender is asked, and `retry` is called once they are. */
  cover(envelope: Envelope, named: readonly Named[], retry: () => void): boolean {
    if (named.every((one) => this.knows(one))) return true;
    const { from } = envelope;
    this.waiting.set(from, [...(this.waiting.get(from) ?? []), { named, retry }].slice(-WAITING.frames));
    const wanted = named.flatMap((one) => (this.knows(one) || this.asked.has(`${from} ${one[0]}`) ? [] : one[0]));
    for (const address of wanted) this.asked.set(`${from} ${address}`, true);
    for (let at = 0; at < wanted.length; at += PER_MESSAGE)
      this.send(from, CERTIFICATE_REQUEST.of({ wanted: wanted.slice(at, at + PER_MESSAGE) }));
    return false;
  }

  receiveRequest(from: Address, wanted: readonly Address[]): void {
    const allowance = this.answers.get(from) ?? this.answers.set(from, new TokenBucket(this.node, ANSWERS_PER_SECOND));
    if (!allowance.take()) return;
    const found = wanted.slice(0, PER_MESSAGE).flatMap((address) => this.certificateOf(address) ?? []);
    if (found.length > 0) this.send(from, CERTIFICATES.of({ certificates: found.map(encodeCertificate) }));
  }

  receiveCertificates(envelope: Envelope, encoded: readonly Uint8Array[]): void {
    if (!this.waiting.has(envelope.from)) return;
    // A copy, so that no datagram is kept for the sake of a part of it.
    const certificates = encoded
      .slice(0, PER_MESSAGE)
      .flatMap((bytes) => decodeCertificate(Uint8Array.from(bytes)) ?? []);
    if (!certificates.map((certificate) => this.admit(envelope, certificate)).includes(true)) return;
    for (const [neighbor, frames] of [...this.waiting]) {
      const ready = frames.filter(({ named }) => named.every((one) => this.knows(one)));
      if (ready.length === 0) continue;
      this.waiting.set(
        neighbor,
        frames.filter((frame) => !ready.includes(frame)),
      );
      for (const { retry } of ready) retry();
    }
  }

  private send(to: Address, message: Part): void {
    if (this.known.has(to) || this.strangers.mayAnswer()) this.node.transmit(to, message);
  }

  private knows([address, serial]: Named): boolean {
    return (this.certificateOf(address)?.serial ?? -1) >= serial;
  }

  private admit(envelope: Envelope, certificate: Certificate): boolean {
    const { address, serial } = certificate;
    if (address === this.node.address || this.knows([address, serial])) return false;
    const problem = this.credentials.standingProblem(certificate);
    if (problem) this.node.refuse(envelope, problem);
    if (problem || !this.gate.passes(envelope, () => this.credentials.originProblem(certificate))) return false;
    this.known.set(address, { certificate });
    return true;
  }
}
