/** The source, for one destination: sends along a lane until its receipts fall short, audits it, and takes another. */
import { type Address, formatAddress } from '../../base/address.ts';
import type { Timer } from '../../base/scheduler.ts';
import { TokenBucket } from '../../base/token-bucket.ts';
import type { Envelope } from '../../core/plugin.ts';
import type { Data } from '../../core/wire/messages.ts';
import { MAX_WAIT_MS } from './audit-log.ts';
import { Congestion } from './congestion.ts';
import type { ReceiptsContext } from './context.ts';
import { KeyedPath } from './data-frames.ts';
import { Lane } from './lane.ts';
import { blameFor, type Complaint, judge, type LinkFault, noteFault } from './link-fault.ts';
import { LossTolerance } from './loss-tolerance.ts';
import { AUDIT, CARGO, type Receipt, type Report } from './messages.ts';
import { PathSearch, type SearchListener } from './path-search.ts';
import type { Path } from './path-weights.ts';
import { sealPacket } from './sealed-packet.ts';
import { type PendingPacket, SendQueue } from './send-queue.ts';

/** How often a lane that still delivers is given up. Lossy links would otherwise bring a search every few packets. */
const CHANGES = { perSecond: 0.1, burst: 6 };
/** How long an audit waits for each hop. */
const WAIT = { leastMs: 150, timesPause: 1 / 8, timesLag: 0.7 };
/** If all reports agree, someone held the frames back, and it could be anyone. */
const DELAY_BLAME = 0.25;
/** Deliveries reduce blame at most this often, so that a fast flow does not clear a relay sooner. */
const CREDIT_INTERVAL_MS = 250;
const IDLE_MS = 30_000;

export class PathSender implements SearchListener {
  readonly search: PathSearch;
  private readonly queue: SendQueue;
  private readonly changes: TokenBucket;
  private readonly congestion: Congestion;
  private readonly lossTolerance: LossTolerance | undefined;
  private lane: Lane | undefined;
  private audit: { readonly complaint: Complaint; readonly timer: Timer } | undefined;
  private timerAt = Infinity;
  private creditedAt = -Infinity;

  constructor(
    private readonly context: ReceiptsContext,
    private readonly destination: Address,
  ) {
    const { node, memory } = context;
    this.search = new PathSearch(context, destination, this);
    this.queue = new SendQueue(node, memory);
    this.congestion = new Congestion(node, context.resend);
    this.lossTolerance = context.resend ? new LossTolerance(node) : undefined;
    this.changes = new TokenBucket(node, CHANGES.perSecond, CHANGES.burst);
  }

  get path(): Path | undefined {
    return this.lane?.keyedPath.path;
  }

  send(packet: Data): void {
    if (this.lane && this.lane.usedAt < this.context.node.now - IDLE_MS) this.leave();
    this.congestion.count(1);
    if (!this.queue.add(packet)) return;
    this.sendQueued();
    if (this.queue.length > 0) this.queue.announce(packet);
  }

  wantsPath(): boolean {
    this.queue.expire();
    return this.queue.length > 0 || this.lane?.isBusy === true;
  }

  /** A wrong guess loses its packet, and without link feedback it looks like a relay that drops. */
  takesGuesses(): boolean {
    return (
      !this.lane && this.context.resend && this.context.node.parameters.linkFeedback && this.session() !== undefined
    );
  }

  pathFound(): void {
    if (this.lane?.delivered) this.search.policy.succeeded(this.lane.keyedPath.keys.length);
    this.sendQueued();
  }

  receipt(receipt: Receipt): void {
    const { lane } = this;
    const { node, blame } = this.context;
    if (lane?.id !== receipt.lane) return;
    if (lane.delivered === 0) this.search.policy.succeeded(lane.keyedPath.keys.length);
    const { delivered, lost } = lane.confirm(receipt);
    this.queue.release(delivered);
    if (delivered.length > 0 && node.now - this.creditedAt >= CREDIT_INTERVAL_MS) {
      this.creditedAt = node.now;
      blame.credit(lane.keyedPath.path);
      this.showRoute(lane);
    }
    this.lost(lane, lost);
  }

  report(envelope: Envelope<Report>): void {
    const { lane, audit } = this;
    if (lane?.id !== envelope.message.lane || !this.context.auditLog.isFrom(envelope, lane.keyedPath.path[1])) return;
    // Receipts that came during the audit have settled some of it.
    const complaint = audit && { ...audit.complaint, receipted: lane.complaint().receipted };
    const verdict = judge(envelope.message, lane.keyedPath.keys, complaint);
    // While receipts come, a forged report that nobody asked for is no reason to go.
    if (audit || (verdict && verdict.fault !== 'forged')) this.conclude(lane, verdict);
  }

  /** The first hop did not get a frame. That packet has not been sent yet, so it goes again even without `resend`. */
  failed(laneId: number, frame?: number): void {
    const { lane } = this;
    if (lane?.id !== laneId) return;
    if (frame !== undefined) this.queue.putBack(lane.take([frame]));
    this.conclude(lane, { at: 0, fault: 'broken' });
  }

  stop(): void {
    this.leave();
    this.queue.clear();
  }

  private sendQueued(): void {
    const { node, sessions, receiver } = this.context;
    this.queue.expire();
    if (this.audit) return;
    if (this.queue.length > 0) {
      const entry = this.session();
      const lane = entry && (this.lane ?? this.nextLane());
      if (!lane || sessions.isDue(entry)) this.search.start();
      while (entry && this.queue.first && lane?.hasRoomFor(this.queue.first)) {
        const held = this.queue.next() as PendingPacket;
        const [frame, receipts] = [lane.addFrame(held), receiver.piggybackOn(lane.keyedPath.path)];
        const { session, counter, text } = sealPacket(entry.session, held);
        lane.keyedPath.send(CARGO, { lane: lane.id, frame, receipts, session, counter, text }, held.packet.id);
      }
    }
    const deadline = this.lane?.deadline ?? Infinity;
    if (deadline >= this.timerAt) return;
    this.timerAt = deadline;
    node.after(deadline - node.now, () => {
      if (this.timerAt !== deadline) return;
      this.timerAt = Infinity;
      if (this.lane) this.lost(this.lane, this.lane.takeOverdue());
    });
  }

  private session() {
    const peer = this.context.certificateCache.certificateOf(this.destination);
    return peer && this.context.sessions.forSealing(peer);
  }

  private nextLane(): Lane | undefined {
    const { node, certificateCache } = this.context;
    const candidate = this.search.take();
    const keyedPath = candidate && KeyedPath.along(node, certificateCache, candidate.path);
    if (!keyedPath) return undefined;
    const { path } = keyedPath;
    const text = `sends by ${path.map(formatAddress).join(' > ')}`;
    node.emit({ type: 'note', step: 'lane', destination: this.destination, path, text });
    this.lane = new Lane(node, keyedPath, this.context.lag, this.congestion, candidate);
    this.showRoute(this.lane);
    return this.lane;
  }

  /** AODV's table steers nothing here. It is kept up for those who look at it. */
  private showRoute({ keyedPath: { path } }: Lane): void {
    const { node } = this.context;
    const lifetimeMs = node.parameters.activeRouteTimeoutMs;
    node.offer({ destination: this.destination, nextHop: path[1] as Address, hops: path.length - 1, lifetimeMs });
  }

  private lost(lane: Lane, packets: readonly PendingPacket[]): void {
    this.takeBack(packets);
    const needsAudit = packets.length > 0 && lane.fallsShort && !this.audit && !this.lossTolerance?.tolerates(lane);
    if (needsAudit && (lane.isUseless || this.changes.take())) this.startAudit(lane);
    this.sendQueued();
  }

  private takeBack(packets: readonly PendingPacket[]): void {
    if (this.context.resend) this.queue.putBack(packets);
    else this.queue.release(packets);
  }

  /** An audit asks about frames already sent, so that no relay can tell which packets will count. */
  private startAudit(lane: Lane): void {
    const { node, load, lag } = this.context;
    const { path, keys } = lane.keyedPath;
    // The way around a fault may be much longer.
    this.search.policy.hops = Infinity;
    this.lossTolerance?.audited(lane);
    const complaint = lane.complaint();
    const leastMs = WAIT.leastMs + WAIT.timesPause * load.pauseMs + WAIT.timesLag * lag.ms;
    const waitMs = Math.ceil(Math.min(Math.max(leastMs, lane.roundTripMs), MAX_WAIT_MS));
    const timer = node.after(keys.length * waitMs, () => this.conclude(lane, { at: 0, fault: 'silence' }));
    this.audit = { complaint, timer };
    const text = 'misses receipts, and audits the path';
    node.emit({ type: 'note', step: 'audit', destination: this.destination, path, text });
    lane.keyedPath.send(AUDIT, { lane: lane.id, last: complaint.last, waitMs });
  }

  private conclude(lane: Lane, verdict: LinkFault | undefined): void {
    const { blame } = this.context;
    const { path, keys } = lane.keyedPath;
    // A "break" beyond the last link is the destination's word that it has lost the session.
    if (verdict?.at === keys.length) this.search.candidates.clear();
    else if (verdict) this.charge(lane, verdict);
    else for (const at of keys.keys()) blame.charge(path, at, DELAY_BLAME);
    this.leave();
    this.sendQueued();
  }

  /** Anyone can advertise a link that never existed, so a break on an unconfirmed guess is held against nobody. */
  private charge(lane: Lane, verdict: LinkFault): void {
    const { node, blame, linkCache } = this.context;
    const { path } = lane.keyedPath;
    const { at, fault } = verdict;
    linkCache.forget(path[at] as Address, path[at + 1] as Address);
    if (fault === 'broken' && lane.isUnconfirmedGuess) return;
    const ageMs = node.now - lane.candidate.foundAt;
    blame.charge(path, at, blameFor(verdict, lane.delivered > 0, ageMs), fault === 'silence');
    noteFault(node, path, verdict);
  }

  private leave(): void {
    this.takeBack(this.lane?.take() ?? []);
    this.audit?.timer.cancel();
    this.lane = this.audit = undefined;
  }
}
