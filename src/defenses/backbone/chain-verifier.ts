/** "Checks that the sender is one of the backbone nodes" (section III.E): a signed chain from a seed. */
import type { Address } from '../../base/address.ts';
import { Cache } from '../../base/cache.ts';
import type { Credentials } from '../../core/crypto/credentials.ts';
import type { SigningKey } from '../../core/crypto/curves.ts';
import type { Envelope, Node } from '../../core/plugin.ts';
import { SignatureGate } from '../signature-gate.ts';
import { isInPools } from './addresses.ts';
import { LOWEST_LEVEL, MAX_SEEDS } from './constants.ts';
import type { BackboneRole } from './events.ts';
import { type Chain, fromByte, ROLES } from './messages.ts';
import { linkText } from './signatures.ts';
import { type Rank, rankBelow, SEED_RANK } from './trust.ts';

const MAX_VERIFIED = 4096;

/** What a chain says of its last node. */
export interface VerifiedMember extends Rank {
  readonly member: Address;
  readonly role: BackboneRole;
  readonly chain: Chain;
}

export class ChainVerifier {
  readonly key: SigningKey;
  private readonly gate: SignatureGate;
  /** The text of each good signature, so that what is repeated is verified once. */
  private readonly verified: Cache<string, { signer: Address; text: Uint8Array }>;

  constructor(
    private readonly node: Node,
    private readonly credentials: Credentials,
  ) {
    this.key = credentials.keys.signing;
    this.gate = new SignatureGate(node, credentials);
    this.verified = new Cache(node, MAX_VERIFIED);
  }

  /** Whether it is an address of the pools that no certified node answers to. */
  isRestricted(address: Address): boolean {
    return isInPools(address) && typeof this.credentials.lookUp(address) === 'string';
  }

  /** Whether `signer` signed the text. If not, the frame is refused. */
  admits(envelope: Envelope, signer: Address, text: Uint8Array, signature: Uint8Array): boolean {
    const key = Buffer.from(signature.buffer, signature.byteOffset, signature.length).toString('latin1');
    const known = this.verified.get(key);
    const isKnown = known?.signer === signer && Buffer.compare(known.text, text) === 0;
    if (isKnown && typeof this.credentials.lookUp(signer) !== 'string') return true;
    if (!this.gate.admits(envelope, signer, text, signature)) return false;
    this.verified.set(key, { signer, text });
    return true;
  }

  /** The member at the chain's end, or nothing unless the chain leads from a seed. */
  memberOf(envelope: Envelope, chain: Chain): VerifiedMember | undefined {
    const seed = this.node.anchors[chain.cluster];
    if (seed === undefined || chain.cluster >= MAX_SEEDS || !isWellFormed(seed, chain)) {
      this.node.refuse(envelope, ['badChain', 'its chain does not lead from a seed']);
      return undefined;
    }
    let standing: VerifiedMember = { ...SEED_RANK, member: seed, role: 'seed', chain };
    for (const [at, link] of chain.links.entries()) {
      const text = linkText(chain, chain.links[at - 1], link);
      if (!this.admits(envelope, standing.member, text, link.signature)) return undefined;
      const { level, trust } = rankBelow(standing, fromByte(link.mtv));
      standing = { level, trust, member: link.member, role: ROLES[link.role] as BackboneRole, chain };
    }
    return standing;
  }
}

/** Only a seed employs a BBN, and nobody employs itself or those above it. */
function isWellFormed(seed: Address, { links }: Chain): boolean {
  const fits = (role: BackboneRole | undefined, at: number) =>
    at === 0 ? role === 'bbn' : role === 'vbbn' || role === 'cbbn';
  return (
    links.length < LOWEST_LEVEL &&
    links.every(({ role }, at) => fits(ROLES[role], at)) &&
    new Set([seed, ...links.map(({ member }) => member)]).size > links.length
  );
}
