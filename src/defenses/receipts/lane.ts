/** One use of one path by its source: the frames under way, and whether their receipts fall short. */
import { below } from '../../base/random.ts';
import type { Node } from '../../core/plugin.ts';
import type { CandidatePath } from './candidate-paths.ts';
import type { Congestion } from './congestion.ts';
import type { KeyedPath } from './data-frames.ts';
import type { DelayEstimator } from './delay-estimator.ts';
import type { Complaint } from './link-fault.ts';
import { MASK_BITS, type Receipt } from './messages.ts';
import type { PendingPacket } from './send-queue.ts';

/** Frames under way at once: one more with each receipt, and half after a loss. A dropper gets only the first. */
const WINDOW = { first: 1, least: 4, most: 512 };
/** It follows the round trip only so far beyond the discovery's, or a relay could slow the flow step by step. */
const TIMEOUT = { leastMs: 500, slackMs: 500, timesDiscovery: 3, mostMs: 8000, timesLag: 2 };
/** The least for the first timeout of a fast flow, whose window a few lost frames can fill. */
const FAST_TIMEOUT_MS = 30;
/** Each delivery earns this much credit, up to `most`, and each loss costs 1. A new lane has no credit. */
const TOLERANCE = { earned: 0.05, most: 1.5 };
/** After this many timeouts in a row, a lane delivers no more. */
const MAX_SILENCES = 4;
/** A frame may be overtaken by this many. */
const REORDERING = 3;

export class Lane {
  readonly id: number;
  usedAt: number;
  delivered = 0;
  /** Timeouts in a row. */
  private silences = 0;
  roundTripMs: number;
  private readonly longestTimeoutMs: number;
  private losses = 0;
  private deviationMs = 0;
  private credit = 0;
  private window = WINDOW.first;
  private frames = 0;
  /** No earlier frame is under way. */
  private oldest = 1;
  /** The last frame before the flow slowed down, and the most under way since. */
  private slowedAt = 0;
  private mostInFlight = 0;
  private receipted = 0;
  private readonly inFlight = new Map<number, { readonly held: PendingPacket; readonly sentAt: number }>();
  private missing: number[] = [];

  constructor(
    private readonly node: Node,
    readonly keyedPath: KeyedPath,
    private readonly lag: DelayEstimator,
    private readonly congestion: Congestion,
    readonly candidate: CandidatePath,
  ) {
    const { roundTripMs } = candidate;
    this.id = 1 + below(node.random, 2 ** 32 - 1);
    this.usedAt = node.now;
    this.roundTripMs = roundTripMs;
    this.longestTimeoutMs = Math.min(
      TIMEOUT.leastMs + TIMEOUT.slackMs + TIMEOUT.timesDiscovery * roundTripMs,
      TIMEOUT.mostMs,
    );
  }

  hasRoomFor(held: PendingPacket): boolean {
    return this.inFlight.size < this.window && this.congestion.allows(this.inFlight.size, held);
  }

  get isBusy(): boolean {
    return this.inFlight.size > 0;
  }

  get isUnconfirmedGuess(): boolean {
    return this.candidate.isGuess && this.delivered === 0;
  }

  get fallsShort(): boolean {
    return this.credit < 0;
  }

  /** How many more frames it has delivered than lost. */
  get lead(): number {
    return this.delivered - this.losses;
  }

  get isSilent(): boolean {
    return this.silences >= MAX_SILENCES;
  }

  get isUseless(): boolean {
    return this.lead < 0 || this.isSilent;
  }

  /** When the oldest frame is overdue. */
  get deadline(): number {
    while (this.oldest <= this.frames && !this.inFlight.has(this.oldest)) this.oldest++;
    const oldest = this.inFlight.get(this.oldest);
    return oldest ? oldest.sentAt + this.timeoutMs : Infinity;
  }

  private get timeoutMs(): number {
    const leastMs = this.silences === 0 && this.congestion.isFast ? FAST_TIMEOUT_MS : TIMEOUT.leastMs;
    const expectedMs = Math.max(leastMs, 2 * this.roundTripMs + 4 * this.deviationMs);
    return Math.min(expectedMs, this.longestTimeoutMs) + TIMEOUT.timesLag * this.lag.ms;
  }

  /** Returns the frame's number. */
  addFrame(held: PendingPacket): number {
    this.usedAt = this.node.now;
    this.inFlight.set(++this.frames, { held, sentAt: this.node.now });
    this.mostInFlight = Math.max(this.mostInFlight, this.inFlight.size);
    return this.frames;
  }

  confirm({ highest, arrived }: Receipt): { delivered: PendingPacket[]; lost: PendingPacket[] } {
    const { now } = this.node;
    const [delivered, gaps]: [PendingPacket[], number[]] = [[], []];
    const hasArrived = (frame: number) =>
      frame <= highest && highest - frame < MASK_BITS && ((arrived >>> (highest - frame)) & 1) === 1;
    if (highest > this.receipted) this.silences = 0;
    this.receipted = Math.max(this.receipted, highest);
    // A frame that was only late is forgiven.
    const forgiven = this.missing.filter(hasArrived);
    if (forgiven.length > 0) {
      this.missing = this.missing.filter((frame) => !hasArrived(frame));
      this.lag.note(this.timeoutMs);
    }
    for (const [frame, { held, sentAt }] of this.inFlight) {
      if (frame > highest) break;
      if (frame === highest) this.measure(now - sentAt);
      if (hasArrived(frame)) {
        this.inFlight.delete(frame);
        delivered.push(held);
      } else if (highest - frame >= REORDERING && now - sentAt > 1.5 * this.roundTripMs) gaps.push(frame);
    }
    this.delivered += delivered.length;
    this.congestion.delivered(delivered.length);
    this.window = Math.min(this.window + delivered.length, WINDOW.most);
    this.credit = Math.min(this.credit + forgiven.length + TOLERANCE.earned * delivered.length, TOLERANCE.most);
    return { delivered, lost: this.lose(gaps) };
  }

  takeOverdue(): PendingPacket[] {
    const sentBy = this.node.now - this.timeoutMs;
    const overdue = [...this.inFlight].flatMap(([frame, { sentAt }]) => (sentAt <= sentBy + 1e-6 ? frame : []));
    if (overdue.length > 0) this.silences++;
    return this.lose(overdue);
  }

  take(frames: readonly number[] = [...this.inFlight.keys()]): PendingPacket[] {
    const taken = frames.flatMap((frame) => this.inFlight.get(frame)?.held ?? []);
    for (const frame of frames) this.inFlight.delete(frame);
    return taken;
  }

  /** The latest losses, as an audit asks about them. */
  complaint(): Complaint & { last: number } {
    const last = Math.max(0, ...this.missing);
    const recent = this.missing.filter((frame) => last - frame < MASK_BITS);
    return {
      last,
      missing: recent.reduce((mask, frame) => mask | (1 << (last - frame)), 0),
      receipted: this.receipted,
    };
  }

  private lose(frames: readonly number[]): PendingPacket[] {
    if (frames.length === 0) return [];
    this.losses += frames.length;
    this.missing = [...this.missing, ...frames].slice(-MASK_BITS);
    if (!this.isCongestion(frames)) this.credit = Math.max(this.credit - frames.length, -1);
    if (this.window > WINDOW.least) this.window = Math.max(this.window / 2, WINDOW.least);
    return this.take(frames);
  }

  /** One cut of the window excuses the loss of all frames that were then in flight, as long as receipts go on coming. */
  private isCongestion(lost: readonly number[]): boolean {
    if (this.delivered === 0 || this.silences > 1) return false;
    if ((lost.at(-1) as number) <= this.slowedAt) return true;
    if (!this.congestion.yields(this.mostInFlight)) return false;
    [this.slowedAt, this.mostInFlight] = [this.frames, 0];
    return true;
  }

  /** As TCP does (RFC 6298). */
  private measure(sampleMs: number): void {
    this.lag.note(sampleMs);
    if (this.delivered === 0) this.roundTripMs = sampleMs;
    this.deviationMs += (Math.abs(sampleMs - this.roundTripMs) - this.deviationMs) / 4;
    this.roundTripMs += (sampleMs - this.roundTripMs) / 8;
  }
}
