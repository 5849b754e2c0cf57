/**
 * Whether a node that is heard is really a neighbour. The link may work one way only, or an attacker may be repeating
 * that node's frames from afar, to make up a short path that nobody can use.
 */
import type { Address } from '../../base/address.ts';
import { Cache } from '../../base/cache.ts';
import { below } from '../../base/random.ts';
import { sameSecret } from '../../core/crypto/symmetric.ts';
import { MAX_NEIGHBORS } from '../../core/link/neighbors.ts';
import type { Envelope, Node } from '../../core/plugin.ts';
import type { CertificateCache } from './certificate-cache.ts';
import { LINK_CHECK, type LinkCheck } from './messages.ts';
import { checkSeal } from './proofs.ts';

/** After a failed unicast. The time doubles with each; the first is short, since a busy channel also fails unicasts. */
const IGNORED = { firstMs: 1000, mostMs: 64_000 };
const CONFIRMED_MS = 4000;
const CHECK = { againMs: 300, ms: 3000 };
/** A neighbour counts as heard for this long after it has passed on a flood. */
const HEARD_MS = 5000;
const MAX_WAITING = 4;

export class LinkChecker {
  private readonly ignored: Cache<Address, { readonly until: number; readonly forMs: number }>;
  private readonly confirmed: Cache<Address, true>;
  private readonly checks: Cache<
    Address,
    { readonly nonce: number; readonly waiting: (() => void)[]; askedAt: number }
  >;
  private readonly heard: Cache<Address, true>;

  constructor(
    private readonly node: Node,
    private readonly certificateCache: CertificateCache,
  ) {
    this.ignored = new Cache(node, MAX_NEIGHBORS, 2 * IGNORED.mostMs);
    this.confirmed = new Cache(node, MAX_NEIGHBORS, CONFIRMED_MS);
    this.checks = new Cache(node, MAX_NEIGHBORS, CHECK.ms);
    this.heard = new Cache(node, MAX_NEIGHBORS, HEARD_MS);
  }

  isIgnored(neighbor: Address): boolean {
    return (this.ignored.get(neighbor)?.until ?? 0) > this.node.now;
  }

  isConfirmed(neighbor: Address): boolean {
    return this.confirmed.has(neighbor);
  }

  hear(neighbor: Address): void {
    this.heard.set(neighbor, true);
  }

  allHeard(): Address[] {
    return this.heard.keys();
  }

  /** A source can have this node send to anyone, so a failure counts only against a neighbour that was heard. */
  failed(neighbor: Address): void {
    this.confirmed.delete(neighbor);
    if (this.isIgnored(neighbor) || !this.heard.has(neighbor)) return;
    const forMs = Math.min(2 * (this.ignored.get(neighbor)?.forMs ?? IGNORED.firstMs / 2), IGNORED.mostMs);
    this.ignored.set(neighbor, { until: this.node.now + forMs, forMs });
  }

  /** Calls back if the neighbour answers a unicast. */
  confirm(neighbor: Address, then: () => void): void {
    const { node, checks } = this;
    const check =
      checks.get(neighbor) ??
      checks.set(neighbor, { nonce: below(node.random, 2 ** 32), waiting: [], askedAt: -Infinity });
    if (check.waiting.push(then) > MAX_WAITING) check.waiting.shift();
    if (node.now < check.askedAt + CHECK.againMs) return;
    check.askedAt = node.now;
    this.send(neighbor, false, check.nonce);
  }

  /** The question is not authenticated: the answer is no longer than the question, and proves nothing to anyone else. */
  receive(envelope: Envelope<LinkCheck>): void {
    const { from, message } = envelope;
    const { answer, nonce, seal } = message;
    const check = this.checks.get(from);
    const key = this.certificateCache.keyWith(from);
    if (!answer) {
      if (this.certificateCache.cover(envelope, [[from, 0]], () => this.receive(envelope)))
        this.send(from, true, nonce);
    } else if (key && check?.nonce === nonce && sameSecret(seal, checkSeal(key, from, true, nonce))) {
      this.checks.delete(from);
      this.ignored.delete(from);
      this.confirmed.set(from, true);
      for (const then of check.waiting) then();
    }
  }

  private send(to: Address, answer: boolean, nonce: number): void {
    const key = this.certificateCache.keyWith(to);
    if (key)
      this.node.transmit(to, LINK_CHECK.of({ answer, nonce, seal: checkSeal(key, this.node.address, answer, nonce) }));
  }
}
