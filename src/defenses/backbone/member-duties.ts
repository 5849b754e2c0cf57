/** Section III.B, the BBN, the VBBN and the CBBN: appointment, succession and coverage. */
import type { Address } from '../../base/address.ts';
import type { VerifiedMember } from './chain-verifier.ts';
import { ROUNDS, roundsMs, THRESHOLD } from './constants.ts';
import type { BackboneContext } from './context.ts';
import { fromByte, type Head, ROLES } from './messages.ts';
import { mayRise, type Recruiter } from './recruiter.ts';

export class MemberDuties {
  /** For a vice: when it last heard its BBN. */
  private headHeardAt = -Infinity;

  constructor(
    private readonly context: BackboneContext,
    private readonly recruiter: Recruiter,
  ) {}

  /** BBN, step 11. */
  get isRetiring(): boolean {
    const { role, standing, since } = this.context.membership;
    if (role !== 'bbn' || !standing || !this.hasLowBattery) return false;
    return this.hasVice || this.context.clusters.headsOf(standing.chain.cluster, since).length > 0;
  }

  private get hasVice(): boolean {
    const { node, neighborhood } = this.context;
    const vices = neighborhood.all().filter(({ status }) => ROLES[status.role] === 'vbbn');
    return vices.some((vice) => employerOf(neighborhood.memberOf(vice)) === node.address);
  }

  appointed(standing: VerifiedMember): void {
    const { node, membership } = this.context;
    if (!mayRise(membership.role, standing.role) || this.hasLowBattery) return;
    this.headHeardAt = node.now;
    membership.take(standing.role, standing, 'it was employed');
  }

  round(standing: VerifiedMember): void {
    const { node, membership } = this.context;
    if (membership.role === 'bbn') this.lead(standing);
    else if (this.hasLowBattery) membership.leave('its battery is low');
    else if (membership.role === 'vbbn') this.standBy(standing);
    else if (node.now - membership.since > roundsMs(node, ROUNDS.tenure))
      membership.leave('its time as a CBBN is over');
    if (membership.standing) this.cover(standing);
  }

  private get hasLowBattery(): boolean {
    return this.context.node.battery() <= THRESHOLD.lowBattery;
  }

  private lead({ chain, level }: VerifiedMember): void {
    const { node, membership, clusters } = this.context;
    const rivals = clusters.headsOf(chain.cluster, membership.since);
    const outranks = (rival: Head) => (rival.term - chain.term || level - rival.level || node.address - rival.head) > 0;
    if (this.hasLowBattery && rivals.length > 0) membership.leave('its battery is low');
    else if (rivals.some(outranks)) membership.leave('its cluster has another BBN');
    else if (!this.hasVice) this.recruiter.employ('vbbn', chain, this.recruiter.asHead);
  }

  /** VBBN, step 1. A BBN that others still hear has only moved on, and will find a nearer vice. */
  private standBy(standing: VerifiedMember): void {
    const { node, membership, neighborhood, clusters } = this.context;
    const head = neighborhood.get(employerOf(standing) as Address);
    if (head && ROLES[head.status.role] === 'bbn') this.headHeardAt = head.heardAt;
    if (head?.status.retiring) membership.take('bbn', standing, 'its BBN is drained');
    else if (node.now - this.headHeardAt > roundsMs(node, ROUNDS.takeOver)) {
      const others = clusters.headsOf(standing.chain.cluster, node.now - roundsMs(node, ROUNDS.takeOver - 1));
      if (others.length > 0) membership.leave('its BBN is out of range');
      else membership.take('bbn', standing, 'its BBN is lost');
    }
  }

  /** BBN, step 16; VBBN and CBBN, step 9. The higher levels, which have more trust to give, tend to come first. */
  private cover({ chain, level }: VerifiedMember): void {
    const { node, neighborhood } = this.context;
    if (node.random.fraction() * (level - 1) > 1) return;
    if (neighborhood.all().every(({ status }) => status.uncovered.length === 0)) return;
    this.recruiter.employ('cbbn', chain, ({ mtv, status }) => {
      const gain = status.uncovered.filter((address) => address !== node.address && !neighborhood.get(address)).length;
      return gain > 0 ? gain + mtv + fromByte(status.battery) : undefined;
    });
  }
}

/** The member that appointed a vice or a CBBN. */
function employerOf(standing: VerifiedMember | undefined): Address | undefined {
  return standing?.chain.links.at(-2)?.member;
}
