/** The paper's second half: route discovery and key exchange in one step, checked by every node on the way. */
import { type Address, formatAddress } from '../../base/address.ts';
import { Cache, type PackedKey } from '../../base/cache.ts';
import { TokenBucket } from '../../base/token-bucket.ts';
import { requestKey } from '../../core/aodv/requests.ts';
import { type Credentials, currentCertificate } from '../../core/crypto/credentials.ts';
import type { ExchangeKey } from '../../core/crypto/curves.ts';
import type { Session } from '../../core/crypto/session.ts';
import { hash } from '../../core/crypto/symmetric.ts';
import type { Envelope, Next, Node } from '../../core/plugin.ts';
import { extend, extensionOf } from '../../core/wire/layout.ts';
import { type Rrep, type Rreq, requestedSequence } from '../../core/wire/messages.ts';
import { advance, type Sequence } from '../../core/wire/sequence.ts';
import type { Sessions } from '../sessions.ts';
import type { SignatureGate } from '../signature-gate.ts';
import {
  askedOf,
  makeReply,
  makeRequest,
  openReply,
  openRequest,
  replyText,
  requestText,
  type VerifiedRequest,
} from './handshake.ts';
import { SRD_REPLY, SRD_REQUEST } from './messages.ts';
import type { Threshold } from './threshold.ts';
import type { SealedTransport } from './transport.ts';

const MAX_REQUESTS = 8192;
const MAX_ORIGINATORS = 8192;
/** The most that another node's word can move a sequence number at once. */
const MAX_JUMP = 2 ** 16;

interface PendingRequest extends VerifiedRequest {
  readonly destination: Address;
  answered: boolean;
  /** At the source, until the reply has come. */
  key?: ExchangeKey;
}

export function boundJump(node: Node, from: Sequence, wanted: Sequence): Sequence {
  return advance(from, Math.min(Math.max(node.compare(wanted, from), 0), MAX_JUMP));
}

export interface DiscoveryParts {
  readonly credentials: Credentials;
  readonly gate: SignatureGate;
  readonly threshold: Threshold;
  readonly sessions: Sessions;
  readonly transport: SealedTransport;
}

export class SecureDiscovery {
  /** Requests enter only once they have proved genuine, so a spoilt copy cannot suppress the true one. */
  private readonly pending: Cache<PackedKey, PendingRequest>;
  /** Likewise an originator is charged only for what it signed. */
  private readonly quotas: Cache<Address, TokenBucket>;
  /** The request that AODV is answering at this moment. */
  private answering: { readonly asked: VerifiedRequest; readonly sourceKey: Uint8Array } | undefined;

  constructor(
    private readonly node: Node,
    private readonly parts: DiscoveryParts,
  ) {
    this.pending = new Cache(node, MAX_REQUESTS, () => node.parameters.pathDiscoveryTimeMs);
    this.quotas = new Cache(node, MAX_ORIGINATORS);
  }

  /** The source seals a key of its own to the destination, and signs the request. */
  transmitRequest(envelope: Envelope<Rreq>, next: Next<Envelope>): void {
    const { message: request } = envelope;
    const { node } = this;
    const { credentials } = this.parts;
    const peer = credentials.lookUp(request.destination);
    if (typeof peer === 'string') {
      node.refuse(envelope, peer);
      return;
    }
    const made = makeRequest(request, credentials.keys.signing, peer.exchangeKey, node.random);
    if (!made) {
      node.refuse(envelope, ['weakDestinationKey', 'the destination’s key has low order']);
      return;
    }
    const { destination } = request;
    const asked = askedOf(request, made.extension);
    this.pending.set(requestKey(request), { ...asked, destination, answered: false, key: made.key });
    next({ ...envelope, message: extend(request, made.extension) });
  }

  receiveRequest(envelope: Envelope<Rreq>, next: Next<Envelope>): void {
    const { node, parts } = this;
    const { message } = envelope;
    const extension = extensionOf(message, SRD_REQUEST);
    if (message.originator === node.address || this.pending.has(requestKey(message))) return;
    if (!extension) {
      node.refuse(envelope, ['unsigned', 'it is not signed']);
      return;
    }
    const signed = requestText(message, extension);
    if (!parts.gate.admits(envelope, message.originator, signed, extension.signature)) return;
    const asked = { id: message.id, digest: hash(signed) };
    this.pending.set(requestKey(message), { ...asked, destination: message.destination, answered: false });
    if (!this.quotaOf(message.originator).take()) {
      node.refuse(envelope, ['overQuota', 'its originator sends too many']);
      return;
    }

    // Whatever relays have made of these fields, only what the source signed counts.
    const { unknownSequence, requestedSequence: destinationSequence } = extension;
    const genuine = {
      ...envelope,
      message: { ...message, destinationOnly: true, unknownSequence, destinationSequence },
    };
    if (message.destination !== node.address) next(genuine);
    else if (parts.threshold.admits(genuine))
      this.answer(genuine, asked, openRequest(message, extension, parts.credentials.keys), next);
  }

  /** The destination seals a session key to the source, and signs the reply. */
  transmitReply(envelope: Envelope<Rrep>, next: Next<Envelope>): void {
    const { message: reply } = envelope;
    const { node, parts, answering } = this;
    const made =
      answering && makeReply(reply, answering.asked, parts.credentials.keys.signing, answering.sourceKey, node.random);
    if (!made) {
      node.refuse(envelope, ['weakSourceKey', 'the source’s key has low order']);
      return;
    }
    this.keep(reply.originator, made.session);
    next({ ...envelope, message: extend(reply, made.extension) });
  }

  /** One reply is taken for each pending request. */
  receiveReply(envelope: Envelope<Rrep>, next: Next<Envelope>): void {
    const { node, parts } = this;
    const { message: reply } = envelope;
    const extension = extensionOf(reply, SRD_REPLY);
    const pending =
      extension && this.pending.get(requestKey({ originator: reply.originator, id: extension.requestId }));
    if (!parts.threshold.admits(envelope)) return;
    if (!extension || !pending || pending.answered || pending.destination !== reply.destination) {
      node.refuse(
        envelope,
        extension ? ['noRequest', 'it answers no pending request'] : ['unsigned', 'it is not signed'],
      );
      return;
    }
    const signed = replyText(reply, pending.digest, extension);
    if (!parts.gate.admits(envelope, reply.destination, signed, extension.signature)) return;
    const session = pending.key && openReply(reply, extension, pending, pending.key);
    if (pending.key && !session) {
      node.refuse(envelope, ['badBox', 'its box does not open']);
      return;
    }
    pending.answered = true;
    pending.key = undefined;
    if (session) this.keep(reply.destination, session);
    next(envelope);
    if (!session) return;
    const text = `agrees on a session key with ${formatAddress(reply.destination)}`;
    node.emit({ type: 'note', step: 'session', text });
    parts.transport.established(reply.destination);
  }

  private keep(peer: Address, session: Session): void {
    const certificate = currentCertificate(this.parts.credentials, peer);
    if (certificate) this.parts.sessions.add(certificate, session);
  }

  private answer(
    envelope: Envelope<Rreq>,
    asked: VerifiedRequest,
    sourceKey: Uint8Array | undefined,
    next: Next<Envelope>,
  ): void {
    const { node } = this;
    if (!sourceKey) {
      node.refuse(envelope, ['badBox', 'its box does not open']);
      return;
    }
    // Relays cannot raise a signed request to the numbers that they hold, which are at most one above ours.
    const own = advance(node.sequence);
    node.sequence = boundJump(node, own, requestedSequence(envelope.message) ?? own);
    this.answering = { asked, sourceKey };
    next({ ...envelope, message: { ...envelope.message, unknownSequence: true } as Rreq });
    this.answering = undefined;
  }

  /** Twice RREQ_RATELIMIT, since requests bunch up on their way. */
  private quotaOf(originator: Address): TokenBucket {
    const { node, quotas } = this;
    return (
      quotas.get(originator) ?? quotas.set(originator, new TokenBucket(node, () => 2 * node.parameters.rreqRatelimit))
    );
  }
}
