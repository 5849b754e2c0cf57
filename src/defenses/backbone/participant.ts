/** One node's part in the backbone: what it does in each round, and what its HELLOs tell and are told. */
import type { Address } from '../../base/address.ts';
import type { Envelope, Node } from '../../core/plugin.ts';
import { extensionOf, type Part } from '../../core/wire/layout.ts';
import type { Rrep } from '../../core/wire/messages.ts';
import { AddressAssignment } from './address-assignment.ts';
import type { VerifiedMember } from './chain-verifier.ts';
import { MAX_SEEDS, ROUNDS, roundsMs } from './constants.ts';
import { type BackboneContext, createContext } from './context.ts';
import { MemberDuties } from './member-duties.ts';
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
import { placeOf } from './neighborhood.ts';
import { Recruiter } from './recruiter.ts';
import { RestrictedAddressProbe } from './restricted-address-probe.ts';
import { Seed } from './seed.ts';

/** A new block does not wait for the next HELLO, but brings one within this time. */
const URGENT_MS = 50;

export class Participant {
  readonly context: BackboneContext;
  readonly bait: RestrictedAddressProbe;
  private readonly recruiter: Recruiter;
  private readonly duties: MemberDuties;
  private readonly assignment: AddressAssignment;
  private readonly seed: Seed | undefined;
  private rounds = 0;
  private isUrgentHelloDue = false;
  private shownAt = -Infinity;
  private reported = '[]';

  constructor(node: Node, baitIntervalMs: number) {
    this.context = createContext(node, (suspect) => this.blocked(suspect));
    this.recruiter = new Recruiter(this.context);
    const cluster = node.anchors.slice(0, MAX_SEEDS).indexOf(node.address);
    this.seed = cluster < 0 ? undefined : new Seed(this.context, cluster, this.recruiter);
    this.duties = new MemberDuties(this.context, this.recruiter);
    this.assignment = new AddressAssignment(this.context);
    this.bait = new RestrictedAddressProbe(this.context, baitIntervalMs);
    node.after(roundsMs(node, node.random.fraction()), () => this.round());
  }

  hearHello(envelope: Envelope<Rrep>): void {
    const { verifier, neighborhood, blacklist, suspects, clusters } = this.context;
    const { from, message: hello } = envelope;
    const status = extensionOf(hello, STATUS);
    if (!status) return;
    const chain = extensionOf(hello, CHAIN);
    neighborhood.heard(from, status, chain && this.memberOf(envelope, chain));
    for (const part of hello.extensions) {
      if (HEADS.is(part)) clusters.hear(part.heads);
      else if (JOINING.is(part)) this.assignment.hear(part);
      else if (APPOINTMENT.is(part)) this.hearAppointment(envelope, part);
      else if (VERDICT.is(part)) suspects.hear(envelope, part);
      else if (BLOCK.is(part)) blacklist.hear(envelope, part.accusations);
      else if (RESTRICTED.is(part) && verifier.isRestricted(part.restricted)) this.bait.watch(part.restricted);
    }
    blacklist.compare(status);
  }

  /** The extensions of the next HELLO. A block is large, so it keeps the other signed ones waiting. */
  tell(): Part[] {
    const { membership, blacklist, clusters } = this.context;
    const { isRetiring } = this.duties;
    const heads = clusters.tell(membership.isHead && !isRetiring ? membership.standing : undefined);
    const accusations = blacklist.tell();
    return [
      this.status(isRetiring),
      heads.length > 0 ? HEADS.of({ heads }) : undefined,
      this.assignment.tell(),
      this.bait.next && RESTRICTED.of({ restricted: this.bait.next }),
      ...(accusations ? [BLOCK.of({ accusations })] : this.signedParts()),
    ].filter((part): part is Part => part !== undefined);
  }

  private status(retiring: boolean): Part {
    const { node, membership, neighborhood, blacklist } = this.context;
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
    const { node, membership, suspects } = this.context;
    const parts: Part[] = [
      ...this.recruiter.appointments.take().map(APPOINTMENT.of),
      ...suspects.verdicts.take().map(VERDICT.of),
    ];
    if (!membership.standing) return parts;
    if (this.shownAt >= membership.since && node.now - this.shownAt < roundsMs(node, ROUNDS.chain - 0.5)) return parts;
    this.shownAt = node.now;
    const { cluster, term, links } = membership.standing.chain;
    return [...parts, CHAIN.of({ cluster, term, links })];
  }

  private memberOf(envelope: Envelope, chain: Chain): VerifiedMember | undefined {
    const { verifier, blacklist, suspects } = this.context;
    const standing = verifier.memberOf(envelope, chain);
    const isVoid = chain.links.some(({ member }) => blacklist.has(member));
    return standing && !isVoid && !suspects.isDismissed(standing.member, standing) ? standing : undefined;
  }

  private hearAppointment(envelope: Envelope, chain: Chain): void {
    const employer = chain.links.at(-2)?.member ?? this.context.node.anchors[chain.cluster];
    if (chain.links.at(-1)?.member !== this.context.node.address || envelope.from !== employer) return;
    const standing = this.memberOf(envelope, chain);
    if (standing) this.duties.appointed(standing);
  }

  private round(): void {
    const { node, membership, neighborhood, monitor, clusters } = this.context;
    neighborhood.round();
    clusters.round();
    this.checkNeighbors();
    monitor.round();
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
    const { node, membership, neighborhood, monitor, suspects } = this.context;
    const own = membership.standing;
    const watched = (own ? neighborhood.all() : []).map((neighbor) => {
      const mtv = monitor.mtvOf(neighbor.address);
      if (own && mtv !== undefined) suspects.check(own, neighbor.address, mtv, neighborhood.memberOf(neighbor));
      return { neighbor: neighbor.address, mtv: mtv && Math.round(20 * mtv) / 20 };
    });
    const report = JSON.stringify(watched);
    if (report !== this.reported) node.emit({ type: 'monitoring', watched });
    this.reported = report;
  }

  private blocked(suspect: Address): void {
    const { membership, neighborhood, monitor } = this.context;
    neighborhood.forget(suspect);
    monitor.blocked(suspect);
    if (membership.standing?.chain.links.some(({ member }) => member === suspect))
      membership.leave('its chain is void');
    this.sendUrgentHello();
  }

  private sendUrgentHello(): void {
    const { node, blacklist } = this.context;
    if (this.isUrgentHelloDue) return;
    this.isUrgentHelloDue = true;
    node.after(URGENT_MS * node.random.fraction(), () => {
      this.isUrgentHelloDue = false;
      if (blacklist.blocks.hasNews && node.hello()) this.sendUrgentHello();
    });
  }
}
