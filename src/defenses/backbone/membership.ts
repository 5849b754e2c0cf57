/** This node's role and cluster in the backbone. */
import type { Node } from '../../core/plugin.ts';
import type { VerifiedMember } from './chain-verifier.ts';
import type { BackboneRole } from './events.ts';

export class Membership {
  role: BackboneRole = 'regular';
  /** Present while it is on duty. A vice that has taken over keeps the standing of a vice. */
  standing: VerifiedMember | undefined;
  /** When it took its role. */
  since: number;
  /** A member's is that of its chain; any other node's is the nearest. */
  cluster: number | undefined;
  /** Whether it does a BBN's work. */
  isHead = false;
  private latest: VerifiedMember | undefined;

  constructor(private readonly node: Node) {
    this.since = node.now;
  }

  /** The member in whose name it sends bait. A lone seed does so even asleep, as there is nobody else to test its BBN. */
  get baitsAs(): VerifiedMember | undefined {
    if (this.isHead || this.role === 'seed') return this.standing;
    return this.role === 'sleeping' && this.node.anchors.length === 1 ? this.latest : undefined;
  }

  take(role: BackboneRole, standing: VerifiedMember, reason: string, isHead = role === 'bbn'): void {
    this.cluster = standing.chain.cluster;
    this.latest = standing;
    this.change(role, standing, isHead, reason);
  }

  leave(reason: string): void {
    this.change(this.role === 'seed' ? 'sleeping' : 'regular', undefined, false, reason);
  }

  regroup(cluster: number): void {
    if (this.role !== 'regular' || cluster === this.cluster) return;
    this.cluster = cluster;
    this.report('its BBN is the nearest');
  }

  private change(role: BackboneRole, standing: VerifiedMember | undefined, isHead: boolean, reason: string): void {
    Object.assign(this, { role, standing, isHead, since: this.node.now });
    this.report(reason);
  }

  private report(reason: string): void {
    const { role, cluster, standing } = this;
    this.node.emit({ type: 'role', role, cluster, level: standing?.level, trust: standing?.trust, reason });
  }
}
