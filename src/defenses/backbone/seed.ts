/** Section III.B, the SBBN: it leads its cluster until it finds a BBN, and then sleeps, and wakes to look. */
import { ROUNDS, roundsMs } from './constants.ts';
import type { BackboneContext } from './context.ts';
import type { Recruiter } from './recruiter.ts';
import { SEED_RANK } from './trust.ts';

const LAST_TERM = 0xffff;
/** A BBN's vice has this level. After a second take-over, too little trust is left. */
const LOWEST_HEAD_LEVEL = 3;

export class Seed {
  private term = 0;

  constructor(
    private readonly context: BackboneContext,
    private readonly cluster: number,
    private readonly recruiter: Recruiter,
  ) {
    // Hosts and the other plug-ins listen only once the router is made.
    context.node.after(0, () => this.wake('it is a seed', true));
  }

  round(): void {
    const { node, membership, clusters } = this.context;
    const { cluster } = this;
    const heads = clusters.headsOf(cluster);
    const lasted = (rounds: number) => node.now - membership.since >= roundsMs(node, rounds);
    if (membership.role === 'sleeping') {
      if (lasted(ROUNDS.sleep)) this.wake('it wakes to monitor', false);
    } else if (membership.isHead) {
      if (heads.some(({ term }) => term > this.term)) membership.leave('a BBN has taken its role');
      else this.recruiter.employ('bbn', { cluster, term: after(this.term), links: [] }, this.recruiter.asHead);
    } else if (!heads.some(({ level }) => level <= LOWEST_HEAD_LEVEL)) {
      this.term = after(Math.max(after(this.term), ...heads.map(({ term }) => term)));
      this.wake('its cluster has no BBN that it trusts', true);
    } else if (lasted(ROUNDS.awake)) membership.leave('its cluster has a BBN');
  }

  private wake(reason: string, isHead: boolean): void {
    const { node, membership } = this.context;
    const chain = { cluster: this.cluster, term: this.term, links: [] };
    membership.take('seed', { ...SEED_RANK, member: node.address, role: 'seed', chain }, reason, isHead);
  }
}

function after(term: number): number {
  return Math.min(term + 1, LAST_TERM);
}
