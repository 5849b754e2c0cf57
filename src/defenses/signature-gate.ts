/** Checks signatures within a budget, so that a stream of forgeries costs a bounded share of a node's time. */
import type { Address } from '../base/address.ts';
import { Cache } from '../base/cache.ts';
import { TokenBucket } from '../base/token-bucket.ts';
import type { Credentials } from '../core/crypto/credentials.ts';
import { MAX_NEIGHBORS } from '../core/link/neighbors.ts';
import type { Envelope, Node } from '../core/plugin.ts';
import type { RefusalReason } from '../core/reasons.ts';

/**
 * Checks a second. Senders' addresses can be made up, so beside each one's own budget there are two shared ones:
 * forgeries from ever new addresses use up only the strangers'.
 */
export const CHECKS_PER_SECOND = { neighbor: 100, allProven: 400, allStrangers: 100 } as const;
/** A signature that fails costs its sender this many checks more. */
const FORGERY_FINE = 4;
const PROVEN_FOR_MS = 600_000;

export class SignatureGate {
  /** Neighbours that have lately passed on a good signature, apart from the rest, who cannot push them out. */
  private readonly proven: Cache<Address, TokenBucket>;
  private readonly strangers: Cache<Address, TokenBucket>;
  private readonly allProven: TokenBucket;
  private readonly allStrangers: TokenBucket;

  constructor(
    private readonly node: Node,
    private readonly credentials: Pick<Credentials, 'lookUp' | 'verify'>,
  ) {
    this.proven = new Cache(node, MAX_NEIGHBORS, PROVEN_FOR_MS);
    this.strangers = new Cache(node, MAX_NEIGHBORS);
    this.allProven = new TokenBucket(node, CHECKS_PER_SECOND.allProven);
    this.allStrangers = new TokenBucket(node, CHECKS_PER_SECOND.allStrangers);
  }

  /** Whether `signer` signed the text. If not, the frame is refused, with the reason. */
  admits(envelope: Envelope, signer: Address, signed: Uint8Array, signature: Uint8Array | undefined): boolean {
    const { credentials } = this;
    const certificate = credentials.lookUp(signer);
    if (!signature) this.node.refuse(envelope, ['unsigned', 'it is not signed']);
    else if (typeof certificate === 'string') this.node.refuse(envelope, certificate);
    else {
      return this.passes(envelope, () =>
        credentials.verify(certificate, signed, signature) ? undefined : ['badSignature', 'its signature is wrong'],
      );
    }
    return false;
  }

  /** The same for any check that costs as much. It returns what is wrong, if anything. */
  passes(envelope: Envelope, check: () => RefusalReason | undefined): boolean {
    const problem = this.problem(envelope.from, check);
    if (problem) this.node.refuse(envelope, problem);
    return !problem;
  }

  private problem(from: Address, check: () => RefusalReason | undefined): RefusalReason | undefined {
    const proven = this.proven.get(from);
    const own =
      proven ??
      this.strangers.get(from) ??
      this.strangers.set(from, new TokenBucket(this.node, CHECKS_PER_SECOND.neighbor));
    if (!own.take() || !(proven ? this.allProven : this.allStrangers).take())
      return ['signatureBudget', 'there are too many signatures to check'];
    const problem = check();
    if (problem) own.fine(FORGERY_FINE);
    else this.proven.set(from, own);
    return problem;
  }
}
