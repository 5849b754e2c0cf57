/** All that an insider can sign, tag and seal under `receipts`: anything, but only with its own keys. */
import type { Address } from '../../../base/address.ts';
import { Cache } from '../../../base/cache.ts';
import { encodeCertificate } from '../../../core/crypto/certificate.ts';
import { type Credentials, currentCertificate } from '../../../core/crypto/credentials.ts';
import { KEY_BYTES } from '../../../core/crypto/curves.ts';
import type { Envelope, Node } from '../../../core/plugin.ts';
import { plainReply, type Rrep, type Rreq } from '../../../core/wire/messages.ts';
import {
  CERTIFICATE_REQUEST,
  CERTIFICATES,
  type Report,
  type ReportEntry,
  type SeekAnswer,
  type TrailHop,
} from '../../../defenses/receipts/messages.ts';
import { hopTag, NO_TAG, pairKey, sealedReply, withTrail, wrappedReport } from '../../../defenses/receipts/proofs.ts';
import type { FloodCopy } from './frames.ts';

const MAX_KEYS = 4096;

export class InsiderKeys {
  private readonly credentials: Credentials;
  private readonly keys: Cache<Address, Uint8Array>;

  constructor(private readonly node: Node) {
    this.credentials = node.credentials as Credentials;
    this.keys = new Cache(node, MAX_KEYS);
  }

  /** Shows the certificates of those whom it has named, which the defense beneath may never have seen. */
  introduce({ from, message }: Envelope): boolean {
    if (!CERTIFICATE_REQUEST.is(message)) return false;
    const found = message.wanted.flatMap((address) => currentCertificate(this.credentials, address) ?? []);
    if (found.length > 0) this.node.transmit(from, CERTIFICATES.of({ certificates: found.map(encodeCertificate) }));
    return true;
  }

  serialOf(address: Address): number {
    return currentCertificate(this.credentials, address)?.serial ?? 0;
  }

  sign(text: Uint8Array): Uint8Array {
    return this.credentials.keys.signing.sign(text);
  }

  /** The earlier hops, followed by this node's own. */
  extended({ request, digest }: FloodCopy, earlier: readonly TrailHop[]): TrailHop[] {
    const relay = this.node.address;
    const tag = hopTag(this.keyWith(request.originator), digest, earlier, relay);
    return [...earlier, { relay, serial: this.serialOf(relay), tag }];
  }

  withTrail({ request, digest }: FloodCopy, hops: readonly TrailHop[]): Rreq {
    return withTrail(this.credentials.keys.signing, request, digest, hops);
  }

  /** For the sender of that copy, as if the destination were this node's neighbour. */
  reply(copy: FloodCopy, answer: SeekAnswer): Rrep {
    const to = copy.from;
    const { id, originator, destination, destinationSequence } = copy.request;
    const lifetimeMs = Math.ceil(this.node.parameters.myRouteTimeoutMs);
    const reply = plainReply({ hopCount: 1, destination, destinationSequence, originator, lifetimeMs });
    const earlier = copy.hops.slice(0, copy.hops.findIndex(({ relay }) => relay === to) + 1);
    // A hijacker may hold no trail that ends at that neighbour.
    if (earlier.length === 0 && to !== originator) earlier.push({ relay: to, serial: this.serialOf(to), tag: NO_TAG });
    return sealedReply(this.keyWith(to), reply, answer, id, this.extended(copy, earlier));
  }

  /** Makes a report for that neighbour, with its own entry in front of the others. */
  report(to: Address, inner: Omit<Report, 'kind' | 'seal'>, ownEntry: Omit<ReportEntry, 'tag'>): Report {
    return wrappedReport(this.keyWith(inner.source), this.keyWith(to), inner, ownEntry);
  }

  private keyWith(address: Address): Uint8Array {
    const known = this.keys.get(address);
    if (known) return known;
    const other = currentCertificate(this.credentials, address);
    const key = other && pairKey(this.credentials.keys, other);
    return key ? this.keys.set(address, key) : new Uint8Array(KEY_BYTES);
  }
}
