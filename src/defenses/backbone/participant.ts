/** One node's part in the backbone: what it does in each round, and what its HELLOs tell and are told. */

import type { Address } from '../../base/address.ts';
import type { Envelope, Node } from '../../core/plugin.ts';
import { extensionOf, type Part } from '../../core/wire/layout.ts';
import type { Rrep } from '../../core/wire/messages.ts';
import { AddressAssignment } from './address-assignment.ts';
import { Pool } from './addresses.ts';
import { BackboneBlacklist } from './blacklist.ts';
import type { ChainVerifier, VerifiedMember } from './chain-verifier.ts';
import { Clusters } from './clusters.ts';
import { MAX_SEEDS, ROUNDS, roundsMs } from './constants.ts';
import { MemberDuties } from './member-duties.ts';
import { Membership } from './membership.ts';
import {
  APPOINTMENT,
  BLOCK,
  CHAIN,
  type Chain,
  HEADS,
  JOINING,
  RESTRICTED,
  ROLES,
  STATUS,
  toByte,
  VERDICT,
} from './messages.ts';
import { Monitor } from './monitor.ts';
import { Neighborhood, placeOf } from './neighborhood.ts';
import { Recruiter } from './recruiter.ts';
import { RestrictedAddressProbe } from './restricted-address-probe.ts';
import { Seed } from './seed.ts';
import { SuspiciousNodeList } from './suspects.ts';

/** A new block does not wait for the next HELLO, but brings one within this time. */
const URGENT_MS = 50;

export class Participant {
  readonly membership: Membership;
  readonly monitor: Monitor;
  readonly bait: RestrictedAddressProbe;
  readonly blacklist: BackboneBlacklist;
  private readonly neighborhood: Neighborhood;
  private readonly suspects: SuspiciousNodeList;
  private readonly clusters: Clusters;
  private readonly recruiter: Recruiter;
  private readonly duties: MemberDuties;
  private readonly assignment: AddressAssignment;
  private readonly seed: Seed | undefined;
  private rounds = 0;
  private isUrgentHelloDue = false;
  private shownAt = -Infinity;
  private reported = '[]';

  constructor(
    private readonly node: Node,
    private readonly verifier: ChainVerifier,
    baitIntervalMs: number,
  ) {
    this.membership = new Membership(node);
    this.neighborhood = new Neighborhood(node);
    this.blacklist = new BackboneBlacklist(node, verifier, (suspect) => this.blocked(suspect));
    const { membership, neighborhood, blacklist } = this;
    this.monitor = new Monitor(node, neighborhood, (address) => blacklist.has(address));
    this.suspects = new SuspiciousNodeList(node, verifier, membership, blacklist);
    this.clusters = new Clusters(
      node,
      ({ head, level }) => blacklist.has(head) || this.suspects.isDismissed(head, { role: 'bbn', level }),
    );
    this.recruiter = new Recruiter(node, verifier, neighborhood, this.monitor, this.suspects);
    const { suspects, clusters, recruiter } = this;
    const pool = new Pool(node, (address) => verifier.isRestricted(address));
    const cluster = node.anchors.slice(0, MAX_SEEDS).indexOf(node.address);
    this.seed = cluster < 0 ? undefined : new Seed(node, cluster, membership, clusters, recruiter);
    this.duties = new MemberDuties(node, membership, neighborhood, clusters, recruiter);
    this.assignment = new AddressAssignment(node, membership, clusters, pool);
    this.bait = new RestrictedAddressProbe(node, baitIntervalMs, membership, pool, suspects);
    node.after(roundsMs(node, node.random.fraction()), () => this.round());
  }

  hearHello(envelope: Envelope<Rrep>): void {
    const { from, message: hello } = envelope;
    const status = extensionOf(hello, STATUS);
    if (!status) return;
    const chain = extensionOf(hello, CHAIN);
    this.neighborhood.heard(from, status, chain && this.memberOf(envelope, chain));
    for (const part of hello.extensions) {
      if (HEADS.is(part)) this.clusters.hear(part.heads);
      else if (JOINING.is(part)) this.assignment.hear(part);
      else if (APPOINTMENT.is(part)) this.hearAppointment(envelope, part);
      else if (VERDICT.is(part)) this.suspects.hear(envelope, part);
      else if (BLOCK.is(part)) this.blacklist.hear(envelope, part.accusations);
      else if (RESTRICTED.is(part) && this.verifier.isRestricted(part.restricted)) this.bait.watch(part.restricted);
    }
    this.blacklist.compare(status);
  }

  /** The extensions of the next HELLO. A block is large, so it keeps the other signed ones waiting. */
  tell(): Part[] {
    const { membership, bait } = this;
    const { isRetiring } = this.duties;
    const heads = this.clusters.tell(membership.isHead && !isRetiring ? membership.standing : undefined);
    const accusations = this.blacklist.tell();
    return [
      this.status(isRetiring),
      heads.length > 0 ? HEADS.of({ heads }) : undefined,
      this.assignment.tell(),
      bait.next && RESTRICTED.of({ restricted: bait.next }),
      ...(accusations ? [BLOCK.of({ accusations })] : this.signedParts()),
    ].filter((part): part is Part => part !== undefined);
  }

  private status(retiring: boolean): Part {
    const { node, membership, neighborhood, blacklist } = this;
    const isMember = membership.standing !== undefined;
    return STATUS.of({
      role: ROLES.indexOf(membership.role),
      cluster: membership.cluster ?? 0xff,
      battery: toByte(node.battery()),
      monitored: isMember || neighborhood.hasMember,
      retiring,
      place: placeOf(node),
      blocked: blacklist.size,
      digest: blacklist.digest,
      uncovered: isMember ? [] : neighborhood.uncovered,
    });
  }

  private signedParts(): Part[] {
    const { node, membership } = this;
    const parts: Part[] = [
      ...this.recruiter.appointments.take().map(APPOINTMENT.of),
      ...this.suspects.verdicts.take().map(VERDICT.of),
    ];
    if (!membership.standing) return parts;
    if (this.shownAt >= membership.since && node.now - this.shownAt < roundsMs(node, ROUNDS.chain - 0.5)) return parts;
    this.shownAt = node.now;
    const { cluster, term, links } = membership.standing.chain;
    return [...parts, CHAIN.of({ cluster, term, links })];
  }

  private memberOf(envelope: Envelope, chain: Chain): VerifiedMember | undefined {
    const standing = this.verifier.memberOf(envelope, chain);
    const isVoid = chain.links.some(({ member }) => this.blacklist.has(member));
    return standing && !isVoid && !this.suspects.isDismissed(standing.member, standing) ? standing : undefined;
  }

  private hearAppointment(envelope: Envelope, chain: Chain): void {
    const employer = chain.links.at(-2)?.member ?? this.node.anchors[chain.cluster];
    if (chain.links.at(-1)?.member !== this.node.address || envelope.from !== employer) return;
    const standing = this.memberOf(envelope, chain);
    if (standing) this.duties.appointed(standing);
  }

  private round(): void {
    const { node, membership, clusters } = this;
    this.neighborhood.round();
    clusters.round();
    this.checkNeighbors();
    this.monitor.round();
    if (this.seed) this.seed.round();
    else if (membership.standing) this.duties.round(membership.standing);
    if (this.rounds++ % ROUNDS.regroup === 0 || membership.cluster === undefined) {
      const nearest = clusters.nearest();
      if (nearest) membership.regroup(nearest.cluster);
    }
    this.assignment.round();
    node.after(roundsMs(node, 1), () => this.round());
  }

  private checkNeighbors(): void {
    const { neighborhood } = this;
    const own = this.membership.standing;
    const watched = (own ? neighborhood.all() : []).map((neighbor) => {
      const mtv = this.monitor.mtvOf(neighbor.address);
      if (own && mtv !== undefined) this.suspects.check(own, neighbor.address, mtv, neighborhood.memberOf(neighbor));
      return { neighbor: neighbor.address, mtv: mtv && Math.round(20 * mtv) / 20 };
    });
    const report = JSON.stringify(watched);
    if (report !== this.reported) this.node.emit({ type: 'monitoring', watched });
    this.reported = report;
  }

  private blocked(suspect: Address): void {
    const { membership } = this;
    this.neighborhood.forget(suspect);
    this.monitor.blocked(suspect);
    if (membership.standing?.chain.links.some(({ member }) => member === suspect))
      membership.leave('its chain is void');
    this.sendUrgentHello();
  }

  private sendUrgentHello(): void {
    const { node } = this;
    if (this.isUrgentHelloDue) return;
    this.isUrgentHelloDue = true;
    node.after(URGENT_MS * node.random.fraction(), () => {
      this.isUrgentHelloDue = false;
      if (this.blacklist.blocks.hasNews && node.hello()) this.sendUrgentHello();
    });
  }
}
