/** Section III.E: the blacklist. Each entry travels with the accusations behind it, which every node checks. */
import type { Address } from '../../base/address.ts';
import { below } from '../../base/random.ts';
import type { Distrust, Envelope, Node } from '../../core/plugin.ts';
import type { ChainVerifier, VerifiedMember } from './chain-verifier.ts';
import { THRESHOLD } from './constants.ts';
import { type BackboneStatus, type TrustVerdict, VERDICT_KINDS } from './messages.ts';
import { PiggybackQueue } from './piggyback-queue.ts';
import { claimText, verdictText } from './signatures.ts';
import { combinedTrust } from './trust.ts';

/** A full list takes no more. */
const MAX_BLOCKED = 1024;
/** Five members of level 4 pass the threshold. */
export const MAX_ACCUSERS = 5;

/** A verdict that has been checked. */
export interface Finding {
  readonly by: VerifiedMember;
  readonly verdict: TrustVerdict;
}

/** The suspect's own signature on a claim to a restricted address needs no trust in whoever shows it. */
export const isProof = ({ verdict }: Finding): boolean => verdict.bitten.length > 0;

export function weightOf(accusations: readonly Finding[]): number {
  return accusations.some(isProof) ? 1 : combinedTrust(accusations.map(({ by }) => by.trust));
}

function reasonOf(verdicts: readonly TrustVerdict[]): string {
  return verdicts.some(({ bitten }) => bitten.length > 0)
    ? 'it answered bait'
    : 'its monitoring trust value is too low';
}

export class BackboneBlacklist {
  readonly blocks = new PiggybackQueue<readonly TrustVerdict[]>(2);
  digest = 0;
  private readonly entries = new Map<Address, readonly TrustVerdict[]>();
  private isMissed = false;

  constructor(
    private readonly node: Node,
    private readonly verifier: ChainVerifier,
    private readonly added: (suspect: Address) => void,
  ) {}

  get size(): number {
    return this.entries.size;
  }

  has(address: Address): boolean {
    return this.entries.has(address);
  }

  distrusts(): Distrust[] {
    return [...this.entries].map(([suspect, verdicts]) => ({ suspect, blocked: true, reason: reasonOf(verdicts) }));
  }

  /** Checks a verdict. Returns nothing unless a member that is not blocked has signed it. */
  examine(envelope: Envelope, verdict: TrustVerdict): Finding | undefined {
    const { node, verifier } = this;
    const { suspect, bitten, chain } = verdict;
    const isSound =
      verdict.verdict <= VERDICT_KINDS.dismissal &&
      bitten.length <= 1 &&
      bitten.every(({ restricted }) => verifier.isRestricted(restricted)) &&
      !node.anchors.includes(suspect) &&
      (bitten.length > 0 || !chain.links.some(({ member }) => this.has(member)));
    if (!isSound) {
      node.refuse(envelope, ['badVerdict', 'its verdict is not one that a member may give']);
      return undefined;
    }
    const by = verifier.memberOf(envelope, chain);
    const isSigned =
      by &&
      verifier.admits(envelope, by.member, verdictText(verdict), verdict.signature) &&
      bitten.every(({ restricted, signature }) => verifier.admits(envelope, suspect, claimText(restricted), signature));
    return isSigned ? { by, verdict } : undefined;
  }

  hear(envelope: Envelope, verdicts: readonly TrustVerdict[]): void {
    const suspect = verdicts[0]?.suspect;
    if (suspect === undefined || this.has(suspect) || verdicts.length > MAX_ACCUSERS) return;
    const findings = verdicts
      .filter((verdict) => verdict.suspect === suspect && verdict.verdict === VERDICT_KINDS.accusation)
      .flatMap((verdict) => this.examine(envelope, verdict) ?? []);
    this.add([...new Map(findings.map((finding) => [finding.by.member, finding])).values()]);
  }

  /** Blocks the suspect of these accusations, each by another member, if they are enough. Returns whether it did. */
  add(accusations: readonly Finding[]): boolean {
    const { node, entries } = this;
    const count = accusations.findIndex((_, at) => weightOf(accusations.slice(0, at + 1)) > THRESHOLD.removing) + 1;
    const needed = accusations.slice(0, count);
    const suspect = needed[0]?.verdict.suspect;
    if (suspect === undefined || suspect === node.address || entries.size >= MAX_BLOCKED) return false;
    const verdicts = needed.map(({ verdict }) => verdict);
    entries.set(suspect, verdicts);
    this.digest = (this.digest + Math.imul(suspect, suspect ^ 0x9e3779b1)) >>> 0;
    this.blocks.add(verdicts);
    node.emit({ type: 'blocked', suspect, reason: reasonOf(verdicts) });
    node.sever(suspect);
    this.added(suspect);
    return true;
  }

  /** A neighbour with another list came late, restarted, or was out of reach. */
  compare({ blocked, digest }: BackboneStatus): void {
    this.isMissed ||= digest !== this.digest && blocked <= this.size;
  }

  /** The entry for the next HELLO. */
  tell(): readonly TrustVerdict[] | undefined {
    const { isMissed } = this;
    this.isMissed = false;
    const [fresh] = this.blocks.take();
    return fresh ?? (isMissed ? [...this.entries.values()][below(this.node.random, this.size)] : undefined);
  }
}
