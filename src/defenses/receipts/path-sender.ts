/** The source, for one destination: sends along a lane until its receipts fall short, audits it, and takes another. */

import { type Address, formatAddress } from '../../base/address.ts';
import type { Timer } from '../../base/scheduler.ts';
import { TokenBucket } from '../../base/token-bucket.ts';
import type { Envelope } from '../../core/plugin.ts';
import type { Data } from '../../core/wire/messages.ts';
import { MAX_WAIT_MS } from './audit-log.ts';
import { Congestion } from './congestion.ts';
import { KeyedPath } from './data-frames.ts';
import { Lane } from './lane.ts';
import { type Complaint, gravityOf, judge, type LinkFault, noteFault } from './link-fault.ts';
import { LossTolerance } from './loss-tolerance.ts';
import { AUDIT, CARGO, type Receipt, type Report } from './messages.ts';
import { PathSearch, type SearchListener } from './path-search.ts';
import type { Path } from './path-weights.ts';
import { sealParcel } from './sealed-packet.ts';
import { type PendingPacket, SendQueue } from './send-queue.ts';
import type { SenderContext } from './sender-context.ts';

/** How often a lane that still delivers is given up. Lossy links would otherwise bring a search every few packets. */
const CHANGES = { perSecond: 0.1, burst: 6 };
/** For each hop of an audit. */
const WAIT = { leastMs: 150, timesPause: 1 / 8, timesLag: 0.7 };
/** If all reports agree, someone held the frames back, and it could be anyone. */
const DELAY_BLAME = 0.25;
/** A fast flow wears blame away no sooner than one of this pace. */
const CREDIT_INTERVAL_MS = 250;
const IDLE_MS = 30_000;

export class PathSender implements SearchListener {
  readonly search: PathSearch;
  private readonly backlog: SendQueue;
  private readonly changes: TokenBucket;
  private readonly congestion: Congestion;
  private readonly resignation: LossTolerance | undefined;
  private lane: Lane | undefined;
  private audit: { readonly complaint: Complaint; readonly timer: Timer } | undefined;
  private alarmAt = Infinity;
  private creditedAt = -Infinity;

  constructor(
    private readonly office: SenderContext,
    private readonly destination: Address,
  ) {
    const { node, memory } = office;
    this.search = new PathSearch(office, destination, this);
    this.backlog = new SendQueue(node, memory);
    this.congestion = new Congestion(node, office.resend);
    this.resignation = office.resend ? new LossTolerance(node) : undefined;
    this.changes = new TokenBucket(node, CHANGES.perSecond, CHANGES.burst);
  }

  get path(): Path | undefined {
    return this.lane?.road.path;
  }

  send(packet: Data): void {
    if (this.lane && this.lane.usedAt < this.office.node.now - IDLE_MS) this.leave();
    this.congestion.count(1);
    if (!this.backlog.add(packet)) return;
    this.pump();
    if (this.backlog.length > 0) this.backlog.announce(packet);
  }

  wantsPath(): boolean {
    this.backlog.expire();
    return this.backlog.length > 0 || this.lane?.isBusy === true;
  }

  /** A wrong guess loses its packet, and without link feedback it looks like a relay that drops. */
  takesGuesses(): boolean {
    return !this.lane && this.office.resend && this.office.node.parameters.linkFeedback && this.session() !== undefined;
  }

  pathFound(): void {
    if (this.lane?.delivered) this.search.effort.succeeded(this.lane.road.keys.length);
    this.pump();
  }

  receipt(receipt: Receipt): void {
    const { lane } = this;
    const { node, blame } = this.office;
    if (lane?.id !== receipt.lane) return;
    if (lane.delivered === 0) this.search.effort.succeeded(lane.road.keys.length);
    const { delivered, lost } = lane.confirm(receipt);
    this.backlog.release(delivered);
    if (delivered.length > 0 && node.now - this.creditedAt >= CREDIT_INTERVAL_MS) {
      this.creditedAt = node.now;
      blame.credit(lane.road.path);
      this.showRoute(lane);
    }
    this.lost(lane, lost);
  }

  report(envelope: Envelope<Report>): void {
    const { lane, audit } = this;
    if (lane?.id !== envelope.message.lane || !this.office.witness.isFrom(envelope, lane.road.path[1])) return;
    // Receipts that came during the audit have settled some of it.
    const now = lane.complaint();
    const verdict = judge(envelope.message, lane.road.keys, audit && { ...audit.complaint, receipted: now.receipted });
    // While receipts come, a forged report that nobody asked for is no reason to go.
    if (audit || (verdict && verdict.fault !== 'forged')) this.conclude(lane, verdict);
  }

  /** The first hop did not get a frame. That packet has not been sent yet, so it goes again even without `resend`. */
  failed(laneId: number, frame?: number): void {
    const { lane } = this;
    if (lane?.id !== laneId) return;
    if (frame !== undefined) this.backlog.putBack(lane.take([frame]));
    this.conclude(lane, { at: 0, fault: 'broken' });
  }

  stop(): void {
    this.leave();
    this.backlog.clear();
  }

  private pump(): void {
    const { node, sessions, inbox } = this.office;
    this.backlog.expire();
    if (this.audit) return;
    if (this.backlog.length > 0) {
      const entry = this.session();
      const lane = entry && (this.lane ?? this.nextLane());
      if (!lane || sessions.isDue(entry)) this.search.start();
      while (entry && this.backlog.first && lane?.hasRoomFor(this.backlog.first)) {
        const held = this.backlog.next() as PendingPacket;
        const [frame, receipts] = [lane.launch(held), inbox.rideOn(lane.road.path)];
        const { session, counter, text } = sealParcel(entry.session, held);
        lane.road.send(CARGO, { lane: lane.id, frame, receipts, session, counter, text }, held.packet.id);
      }
    }
    const deadline = this.lane?.deadline ?? Infinity;
    if (deadline >= this.alarmAt) return;
    this.alarmAt = deadline;
    node.after(deadline - node.now, () => {
      if (this.alarmAt !== deadline) return;
      this.alarmAt = Infinity;
      if (this.lane) this.lost(this.lane, this.lane.takeOverdue());
    });
  }

  private session() {
    const peer = this.office.acquaintances.certificateOf(this.destination);
    return peer && this.office.sessions.forSealing(peer);
  }

  private nextLane(): Lane | undefined {
    const { node, acquaintances } = this.office;
    const candidate = this.search.take();
    const road = candidate && KeyedPath.along(node, acquaintances, candidate.path);
    if (!road) return undefined;
    const { path } = road;
    const text = `sends by ${path.map(formatAddress).join(' > ')}`;
    node.emit({ type: 'note', step: 'lane', destination: this.destination, path, text });
    this.lane = new Lane(node, road, this.office.lag, this.congestion, candidate);
    this.showRoute(this.lane);
    return this.lane;
  }

  /** AODV's table steers nothing here. It is kept up for those who look at it. */
  private showRoute({ road: { path } }: Lane): void {
    const { node } = this.office;
    const lifetimeMs = node.parameters.activeRouteTimeoutMs;
    node.offer({ destination: this.destination, nextHop: path[1] as Address, hops: path.length - 1, lifetimeMs });
  }

  private lost(lane: Lane, packets: readonly PendingPacket[]): void {
    this.recall(packets);
    const isWanting = packets.length > 0 && lane.fallsShort && !this.audit && !this.resignation?.bearsWith(lane);
    if (isWanting && (lane.isUseless || this.changes.take())) this.startAudit(lane);
    this.pump();
  }

  private recall(packets: readonly PendingPacket[]): void {
    if (this.office.resend) this.backlog.putBack(packets);
    else this.backlog.release(packets);
  }

  /** Afterwards, so that no relay can tell which packets will count. */
  private startAudit(lane: Lane): void {
    const { node, load, lag } = this.office;
    const { path, keys } = lane.road;
    // The way around a fault may be much longer.
    this.search.effort.hops = Infinity;
    this.resignation?.audited(lane);
    const complaint = lane.complaint();
    const leastMs = WAIT.leastMs + WAIT.timesPause * load.pauseMs + WAIT.timesLag * lag.ms;
    const waitMs = Math.ceil(Math.min(Math.max(leastMs, lane.roundTripMs), MAX_WAIT_MS));
    const timer = node.after(keys.length * waitMs, () => this.conclude(lane, { at: 0, fault: 'silence' }));
    this.audit = { complaint, timer };
    node.emit({
      type: 'note',
      step: 'audit',
      destination: this.destination,
      path,
      text: 'misses receipts, and audits the path',
    });
    lane.road.send(AUDIT, { lane: lane.id, last: complaint.last, waitMs });
  }

  private conclude(lane: Lane, verdict: LinkFault | undefined): void {
    const { blame } = this.office;
    const { path, keys } = lane.road;
    // A "break" beyond the last link is the destination's word that it has lost the session.
    if (verdict?.at === keys.length) this.search.candidates.clear();
    else if (verdict) this.charge(lane, verdict);
    else for (const at of keys.keys()) blame.charge(path, at, DELAY_BLAME);
    this.leave();
    this.pump();
  }

  /** Anyone can spread word of a link that never was, so its break is held against nobody. */
  private charge(lane: Lane, verdict: LinkFault): void {
    const { node, blame, atlas } = this.office;
    const { path } = lane.road;
    const { at, fault } = verdict;
    atlas.forget(path[at] as Address, path[at + 1] as Address);
    if (fault === 'broken' && lane.isHearsay) return;
    blame.charge(path, at, gravityOf(verdict, lane.delivered > 0, node.now - lane.foundAt), fault === 'silence');
    noteFault(node, path, verdict);
  }

  private leave(): void {
    this.recall(this.lane?.take() ?? []);
    this.audit?.timer.cancel();
    this.lane = this.audit = undefined;
  }
}
