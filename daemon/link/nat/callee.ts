/** The public end of NAT traversal. It accepts an endpoint as a peer's once that peer has signed a cookie sent there. */
import { randomBytes } from 'node:crypto';
import { type Address, formatAddress } from '../../../src/base/address.ts';
import { Cache, type Clock } from '../../../src/base/cache.ts';
import { TokenBucket } from '../../../src/base/token-bucket.ts';
import { type Certificate, decodeCertificate } from '../../../src/core/crypto/certificate.ts';
import type { Credentials } from '../../../src/core/crypto/credentials.ts';
import { mac, sameSecret, withPurpose } from '../../../src/core/crypto/symmetric.ts';
import {
  COOKIE_BYTES,
  KNOCK_CHALLENGE,
  type Knock,
  type KnockChallenge,
  type KnockProof,
} from '../../../src/runtime/layouts/rendezvous.ts';
import { type Endpoint, formatEndpoint, sameEndpoint } from '../../endpoint.ts';
import type { Peers } from '../peers.ts';
import { proofText } from './caller.ts';

/** A cookie holds in the period in which it was made, and in the next. */
const COOKIE_PERIOD_MS = 5000;
const RENEW_AFTER_MS = 30_000;
const FORGET_AFTER_MS = 90_000;
/** The most in a second, for each host and for all hosts together. */
const CHALLENGES = [20, 1000] as const;
const SIGNATURE_CHECKS = [5, 50] as const;
const RENEWAL_STEPS_PER_SECOND = 2;
const MAX_SOURCES = 4096;

interface AwaitedPeer {
  /** Goes into its cookies, and is replaced with each proof: so none serves twice, and none undoes a later one. */
  salt: Uint8Array;
  proof?: { readonly certificate: Certificate; readonly at: number; readonly renewals: TokenBucket };
}

export interface CalleeListener {
  moved(text: string): void;
  /** Any stranger can cause this, so its log must be rate-limited. */
  refused(text: string): void;
}

export class Callee {
  /** The peers that are listed without an endpoint. Nothing is kept of a knock. */
  private readonly awaited = new Map<Address, AwaitedPeer>();
  private readonly secret = randomBytes(32);
  private readonly challenges: SourceRateLimit;
  private readonly signatureChecks: SourceRateLimit;

  constructor(
    private readonly self: Address,
    private readonly credentials: Credentials,
    private readonly peers: Peers,
    private readonly clock: Clock,
    private readonly listener: CalleeListener,
  ) {
    this.challenges = new SourceRateLimit(clock, ...CHALLENGES);
    this.signatureChecks = new SourceRateLimit(clock, ...SIGNATURE_CHECKS);
  }

  list(addresses: ReadonlySet<Address>): void {
    for (const address of this.awaited.keys()) {
      if (addresses.has(address)) continue;
      this.awaited.delete(address);
      this.peers.remove(address);
    }
    for (const address of addresses) if (!this.awaited.has(address)) this.awaited.set(address, { salt: newSalt() });
  }

  awaits({ caller, callee }: Knock): boolean {
    return callee === this.self && this.awaited.has(caller);
  }

  challenge(knock: Knock, from: Endpoint): KnockChallenge | undefined {
    const { caller, nonce } = knock;
    const peer = this.awaits(knock) && this.awaited.get(caller);
    if (!peer) return undefined;
    const isFresh = peer.proof && this.clock.now < peer.proof.at + RENEW_AFTER_MS;
    if (isFresh && sameEndpoint(this.peers.targetOf(caller), from)) return undefined;
    if (!this.allows(this.challenges, caller, from)) return undefined;
    return KNOCK_CHALLENGE.of({ nonce, cookie: this.cookie(caller, peer, from, 0) });
  }

  /** The cheap checks come first. Only a sender that really is at its endpoint can spend the allowance. */
  admit({ cookie, signature, ...proof }: KnockProof, from: Endpoint): boolean {
    const certificate = decodeCertificate(Uint8Array.from(proof.certificate));
    const peer = certificate && this.awaited.get(certificate.address);
    if (!certificate || !peer) return false;
    const { address } = certificate;
    if (![0, 1].some((age) => sameSecret(cookie, this.cookie(address, peer, from, age)))) return false;
    if (!this.allows(this.signatureChecks, address, from)) return false;
    const { credentials, peers } = this;
    const holder = peers.at(from.host, from.port);
    const problem =
      credentials.originProblem(certificate) ??
      credentials.standingProblem(certificate) ??
      (credentials.verify(certificate, proofText(address, this.self, cookie), signature)
        ? undefined
        : 'its signature is wrong') ??
      (holder !== undefined && !this.awaited.has(holder) ? 'another peer is listed there' : undefined);
    const name = `the peer ${formatAddress(address)}`;
    if (problem) {
      this.listener.refused(`does not take ${formatEndpoint(from)} for ${name}: ${problem}`);
      return false;
    }
    peer.salt = newSalt();
    peer.proof = { certificate, at: this.clock.now, renewals: new TokenBucket(this.clock, RENEWAL_STEPS_PER_SECOND) };
    if (holder === address) return true;
    // A NAT hands a port that has lapsed to its next user.
    if (holder !== undefined) this.forget(holder, `${name} is there now`);
    peers.place(address, [from]);
    this.listener.moved(`finds ${name} at ${formatEndpoint(from)}`);
    return true;
  }

  /** Forgets those that are revoked, or have not proved themselves lately. */
  sweep(): void {
    for (const [address, { proof }] of this.awaited) {
      if (!proof) continue;
      const isStale = this.clock.now >= proof.at + FORGET_AFTER_MS;
      const cause = isStale ? 'it has stopped calling' : this.credentials.standingProblem(proof.certificate);
      if (cause) this.forget(address, cause);
    }
  }

  /** A peer at its known endpoint has an allowance of its own, so that no flood from elsewhere can make it lapse. */
  private allows(shared: SourceRateLimit, address: Address, from: Endpoint): boolean {
    const proof = sameEndpoint(this.peers.targetOf(address), from) && this.awaited.get(address)?.proof;
    return proof ? proof.renewals.take() : shared.take(from.host);
  }

  private forget(address: Address, cause: string): void {
    this.awaited.set(address, { salt: newSalt() });
    this.peers.remove(address);
    this.listener.moved(`forgets where the peer ${formatAddress(address)} is: ${cause}`);
  }

  private cookie(caller: Address, { salt }: AwaitedPeer, { host, port }: Endpoint, age: number): Uint8Array {
    const period = (Math.floor(this.clock.now / COOKIE_PERIOD_MS) - age) >>> 0;
    return mac(
      this.secret,
      withPurpose('endpoint cookie 1', caller, salt, period, port, Buffer.from(host)),
      COOKIE_BYTES,
    );
  }
}

const newSalt = () => randomBytes(16);

/** A rate limit for each source, within one for all. When the table is full, the oldest source makes room. */
class SourceRateLimit {
  private readonly each: Cache<string, TokenBucket>;
  private readonly all: TokenBucket;

  constructor(
    private readonly clock: Clock,
    private readonly perSource: number,
    perSecond: number,
  ) {
    this.each = new Cache(clock, MAX_SOURCES, 60_000);
    this.all = new TokenBucket(clock, perSecond);
  }

  take(source: string): boolean {
    if (this.all.isEmpty) return false;
    const own = this.each.get(source) ?? this.each.set(source, new TokenBucket(this.clock, this.perSource));
    return own.take() && this.all.take();
  }
}
