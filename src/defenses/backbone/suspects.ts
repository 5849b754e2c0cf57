/** Section III.D, the first method: the suspicious node list. Dismissals from the backbone spread the same way. */
import type { Address } from '../../base/address.ts';
import { Cache } from '../../base/cache.ts';
import type { Envelope, Node } from '../../core/plugin.ts';
import { type BackboneBlacklist, type Finding, isProof, MAX_ACCUSERS, weightOf } from './blacklist.ts';
import type { ChainVerifier, VerifiedMember } from './chain-verifier.ts';
import { ROUNDS, roundsMs, THRESHOLD } from './constants.ts';
import type { Membership } from './membership.ts';
import { fromByte, type TrustVerdict, toByte, VERDICT_KINDS } from './messages.ts';
import { PiggybackQueue } from './piggyback-queue.ts';
import { signVerdict } from './signatures.ts';

const MAX_SUSPECTS = 256;
const MAX_FINDINGS = 1024;

export class SuspiciousNodeList {
  readonly verdicts = new PiggybackQueue<TrustVerdict>(2);
  /** Each member's latest verdict of each kind on each node. */
  private readonly findings: Cache<string, Finding>;
  /** The highest level that has dismissed each node. */
  private readonly dismissed: Cache<Address, number>;

  constructor(
    private readonly node: Node,
    private readonly verifier: ChainVerifier,
    private readonly membership: Membership,
    private readonly blacklist: BackboneBlacklist,
  ) {
    this.findings = new Cache(node, MAX_FINDINGS, () => roundsMs(node, ROUNDS.verdict));
    this.dismissed = new Cache(node, MAX_SUSPECTS, () => roundsMs(node, ROUNDS.verdict));
  }

  /** Whether any member has lately spoken against it. */
  isSuspected(address: Address): boolean {
    return this.dismissed.has(address) || this.accusationsOf(address).length > 0;
  }

  isDismissed(member: Address, standing: Pick<VerifiedMember, 'role' | 'level'>): boolean {
    const level = this.dismissed.get(member);
    return level !== undefined && mayDismiss(level, standing);
  }

  /** A member's periodic check of one neighbour, which has a standing if it is a member too. */
  check(own: VerifiedMember, suspect: Address, mtv: number, standing: VerifiedMember | undefined): void {
    if (standing && mtv < THRESHOLD.demotion && mayDismiss(own.level, standing))
      this.issue(own, { verdict: VERDICT_KINDS.dismissal, suspect, mtv: toByte(mtv), bitten: [] });
    if (mtv < THRESHOLD.suspicious)
      this.issue(own, { verdict: VERDICT_KINDS.accusation, suspect, mtv: toByte(mtv), bitten: [] });
  }

  issue(own: VerifiedMember, unsigned: Omit<TrustVerdict, 'signature' | 'chain'>): void {
    const { suspect, bitten } = unsigned;
    const isRepeat = bitten.length === 0 && this.findings.has(keyOf(unsigned, own.member));
    if (isRepeat || this.blacklist.has(suspect) || this.node.anchors.includes(suspect)) return;
    this.enter({ by: own, verdict: signVerdict(this.verifier.key, { ...unsigned, chain: own.chain }) });
  }

  hear(envelope: Envelope, verdict: TrustVerdict): void {
    if (this.blacklist.has(verdict.suspect)) return;
    const finding = this.blacklist.examine(envelope, verdict);
    if (!finding || this.isDismissed(finding.by.member, finding.by)) return;
    if (isProof(finding) || !this.findings.has(keyOf(verdict, finding.by.member))) this.enter(finding);
  }

  private enter(finding: Finding): void {
    const { node, membership } = this;
    const { by, verdict } = finding;
    const { suspect } = verdict;
    const isRepeat = this.findings.has(keyOf(verdict, by.member));
    this.findings.set(keyOf(verdict, by.member), finding);
    if (verdict.verdict === VERDICT_KINDS.dismissal) {
      this.dismissed.set(suspect, Math.min(by.level, this.dismissed.get(suspect) ?? by.level));
      const own = membership.standing;
      if (suspect === node.address && own && this.isDismissed(suspect, own)) membership.leave('it was demoted');
    } else if (membership.standing || by.member === node.address) {
      const accusations = this.accusationsOf(suspect);
      const trust = weightOf(accusations);
      node.emit({ type: 'accused', suspect, by: by.member, mtv: fromByte(verdict.mtv), trust });
      if (this.blacklist.add(accusations)) return;
    }
    if (!isRepeat) this.verdicts.add(verdict);
  }

  /** The accusations against it that weigh the most. */
  private accusationsOf(suspect: Address): Finding[] {
    return this.findings
      .values()
      .filter(({ verdict }) => verdict.suspect === suspect && verdict.verdict === VERDICT_KINDS.accusation)
      .filter(({ by }) => !this.blacklist.has(by.member))
      .sort((a, b) => weightOf([b]) - weightOf([a]))
      .slice(0, MAX_ACCUSERS);
  }
}

/** Any member can demote a CBBN; the others only one of a higher level. */
function mayDismiss(level: number, subject: Pick<VerifiedMember, 'role' | 'level'>): boolean {
  return subject.role === 'cbbn' || level < subject.level;
}

function keyOf({ verdict, suspect }: Pick<TrustVerdict, 'verdict' | 'suspect'>, by: Address): string {
  return `${verdict} ${suspect} ${by}`;
}
