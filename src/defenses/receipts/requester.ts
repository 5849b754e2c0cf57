/** The source's part in a discovery: signs requests, and makes a session and paths of the answers. */
import { type Address, BROADCAST } from '../../base/address.ts';
import { Cache } from '../../base/cache.ts';
import { below } from '../../base/random.ts';
import { TokenBucket } from '../../base/token-bucket.ts';
import { type ExchangeKey, exchangeKey, KEY_BYTES } from '../../core/crypto/curves.ts';
import { Session } from '../../core/crypto/session.ts';
import { hash, sameBytes, sameSecret } from '../../core/crypto/symmetric.ts';
import { extensionOf } from '../../core/wire/layout.ts';
import { HOP_LIMIT, type Rreq } from '../../core/wire/messages.ts';
import type { ReceiptsContext } from './context.ts';
import { QUOTA } from './flood-admission.ts';
import type { Flood } from './flood-state.ts';
import { noteFault } from './link-fault.ts';
import { SEEK, type SeekAnswer, type TrailHop } from './messages.ts';
import type { Path } from './path-weights.ts';
import { answerText, hopTag, NO_SIGNATURE, seekText } from './proofs.ts';
import type { Reply } from './responder.ts';
import type { SearchMode } from './search-policy.ts';

const MAX_PENDING = 256;
const OWN_SHARE_OF_QUOTA = 0.75;

export interface PathQuery extends SearchMode {
  readonly destination: Address;
  found(path: Path, afterMs: number): void;
}

interface PendingQuery extends PathQuery {
  readonly askedAt: number;
  readonly digest: Uint8Array;
  readonly ephemeral: ExchangeKey;
  /** The destination's key, once its answer has proved genuine. */
  answeredWith?: Uint8Array;
  /** Those blamed for a false trail. Each is blamed once, however many copies show it. */
  readonly forgers: Set<Address>;
}

export class Requester {
  private readonly life: number;
  private readonly pending: Cache<number, PendingQuery>;
  private readonly quota: TokenBucket;

  constructor(private readonly context: Pick<ReceiptsContext, 'node' | 'certificateCache' | 'sessions' | 'blame'>) {
    const { node } = context;
    this.life = below(node.random, 2 ** 32);
    this.pending = new Cache(node, MAX_PENDING, () => node.parameters.pathDiscoveryTimeMs);
    this.quota = new TokenBucket(node, OWN_SHARE_OF_QUOTA * QUOTA.perSecond, OWN_SHARE_OF_QUOTA * QUOTA.burst);
  }

  /** Returns false if a rate limit forbids it. */
  ask(query: PathQuery): boolean {
    const request = this.quota.isEmpty ? undefined : this.context.node.newRequest(query.destination, query.ring);
    if (!request) return false;
    const signed = this.sign(request, query);
    if (signed) this.context.node.transmit(BROADCAST, signed);
    return this.quota.take();
  }

  /** A request that a plug-in makes has no query. It is signed too, but nobody waits for its answer. */
  sign(request: Rreq, query?: PathQuery): Rreq | undefined {
    const { node, certificateCache, blame } = this.context;
    const { keys } = certificateCache.credentials;
    const own = certificateCache.certificateOf(node.address);
    if (!own) return undefined;
    const ephemeral = query ? exchangeKey(node.random.bytes(KEY_BYTES)) : keys.exchange;
    const seek = SEEK.of({
      wide: query?.wide ?? false,
      thorough: query?.thorough ?? false,
      picky: query?.picky ?? false,
      wary: query?.wary ?? false,
      ring: extensionOf(request, HOP_LIMIT)?.limit ?? node.parameters.netDiameter,
      life: this.life,
      serial: own.serial,
      key: ephemeral.publicKey,
      ...blame.table(),
      signature: NO_SIGNATURE,
    });
    const text = seekText(request, seek);
    if (query)
      this.pending.set(request.id, { ...query, askedAt: node.now, digest: hash(text), ephemeral, forgers: new Set() });
    const signature = keys.signing.sign(text);
    return { ...request, destinationOnly: true, extensions: [SEEK.of({ ...seek, signature })] };
  }

  /** Any relay could have spoilt this trail on its way back, so a false one blames nobody. */
  returned({ envelope, answer, id, hops }: Reply): void {
    const { node, certificateCache } = this.context;
    const pending = this.pending.get(id);
    if (pending?.destination !== envelope.message.destination) {
      node.refuse(envelope, ['noRequest', 'it answers no pending request']);
      return;
    }
    const { destination, digest } = pending;
    if (!certificateCache.gate.admits(envelope, destination, answerText(digest, answer), answer.signature)) return;
    if (this.lastForged(digest, hops) >= 0) node.refuse(envelope, ['forgedTrail', 'its trail is forged']);
    else if (this.agree(pending, answer))
      pending.found([node.address, ...hops.map(({ relay }) => relay), destination], node.now - pending.askedAt);
  }

  /** Here the hops nearest to this node are true, so the last false one was made by itself or by the next. */
  flooded({ request, answer, digest }: Flood, hops: readonly TrailHop[]): void {
    const { node } = this.context;
    const pending = this.pending.get(request.id);
    if (!pending || !answer || !sameBytes(digest, hash(answerText(pending.digest, answer)))) return;
    const path = [node.address, ...hops.map(({ relay }) => relay).reverse(), pending.destination];
    const forged = this.lastForged(digest, hops);
    const at = hops.length - 1 - forged;
    if (forged < 0) {
      if (this.agree(pending, answer)) pending.found(path, node.now - pending.askedAt);
    } else if (!pending.forgers.has(path[at] as Address)) {
      pending.forgers.add(path[at] as Address);
      this.context.blame.charge(path, at, 1);
      noteFault(node, path, { at, fault: 'forged' });
    }
  }

  private lastForged(digest: Uint8Array, hops: readonly TrailHop[]): number {
    const forged = hops.findLastIndex(({ relay, tag }, at) => {
      const key = this.context.certificateCache.keyWith(relay);
      return !key || !sameSecret(tag, hopTag(key, digest, hops.slice(0, at), relay));
    });
    // Only an attacker puts a true tag on a trail twice.
    return forged >= 0
      ? forged
      : hops.findLastIndex(({ relay }, at) => hops.findIndex((hop) => hop.relay === relay) < at);
  }

  private agree(pending: PendingQuery, answer: SeekAnswer): boolean {
    if (pending.answeredWith) return sameBytes(pending.answeredWith, answer.key);
    const peer = this.context.certificateCache.certificateOf(pending.destination);
    const secret = pending.ephemeral.agree(answer.key);
    if (!peer || !secret) return false;
    pending.answeredWith = answer.key;
    this.context.sessions.add(peer, new Session(secret, hash(answerText(pending.digest, answer)), 'initiator'));
    return true;
  }
}
