/**
 * The radio between the nodes, for the simulator and for the air of `meshward run`: 802.11's DCF, in outline.
 *
 * A node waits for a quiet channel and a random back-off. A broadcast then goes out once. A unicast first asks its
 * receiver (RTS), which silences its own neighbours (CTS); it is tried until it arrives or its retries run out.
 */
import { BROADCAST } from '../../base/address.ts';
import type { Random } from '../../base/random.ts';
import type { Scheduler } from '../../base/scheduler.ts';
import type { DropReason } from '../../core/events.ts';
import type { OutgoingFrame } from '../../core/wire/frame.ts';
import { DATA, HEADER_BYTES } from '../../core/wire/messages.ts';
import { indexOf, type Radio } from '../scenario/plan.ts';
import { type Burst, Spectrum } from './spectrum.ts';
import type { RadioLink, Topology } from './topology.ts';

/** 802.11b's times at 2 Mb/s, as the bits that fit in them, so that they scale with a link's rate. */
const BITS = {
  slot: 40,
  /** DIFS. */
  pause: 100,
  preamble: 384,
  rts: 704,
  /** CTS and ACK, with the gaps around them. */
  answers: 2 * 608 + 3 * 20,
} as const;
const MAC_BYTES = 36;
const [FIRST_WINDOW, LAST_WINDOW] = [32, 1024];
/** So many RTSs to a busy receiver cost no retry. They stand in for the time that 802.11 gains by freezing its back-off. */
const MAX_DEFERRALS = 6;

/** The nodes, as the medium sees them. */
export interface Stations {
  overhears(node: number): boolean;
  receive(node: number, frame: OutgoingFrame): void;
  /** Tells a sender that its unicast did not arrive. */
  failed(node: number, frame: OutgoingFrame): void;
  /** A frame is gone, and no router will know. */
  lost(frame: OutgoingFrame, reason: DropReason): void;
  /** A frame goes on the air, for the first time. */
  sniff(frame: OutgoingFrame): void;
}

/** The sending of the first frame in a node's queue. */
interface Turn {
  readonly node: number;
  readonly queue: OutgoingFrame[];
  readonly frame: OutgoingFrame;
  /** The receiver of a unicast; negative if no node has that address. */
  readonly target: number | undefined;
  readonly bitMs: number;
  retries: number;
  deferrals: number;
}

export class Medium {
  private readonly queues: OutgoingFrame[][] = [];
  private readonly spectrum: Spectrum;

  constructor(
    private readonly radio: Radio,
    private readonly topology: Topology,
    private readonly scheduler: Scheduler,
    private readonly random: Random,
    private readonly stations: Stations,
  ) {
    this.spectrum = new Spectrum(scheduler, radio.shared);
  }

  transmit(node: number, frame: OutgoingFrame): void {
    const farEnd = this.topology.tunnelFrom(node);
    if (farEnd !== undefined && (frame.to === BROADCAST || indexOf(frame.to) === farEnd)) {
      this.scheduler.after(0, () => this.arrive(farEnd, frame));
      if (frame.to !== BROADCAST) return;
    }
    this.queues[node] ??= [];
    const queue = this.queues[node];
    // Routing goes ahead of data, so that a busy node can still find and repair routes.
    const firstData = isData(frame) ? -1 : queue.findIndex((other, at) => at > 0 && isData(other));
    if (firstData < 0) queue.push(frame);
    else queue.splice(firstData, 0, frame);
    if (queue.length > this.radio.queue) this.stations.lost(queue.pop() as OutgoingFrame, 'congestion');
    else if (queue.length === 1) this.next(node, queue);
  }

  /** A node has stopped, and its radio forgets what it held. */
  clear(node: number): void {
    for (const frame of this.queues[node]?.splice(0) ?? []) this.stations.lost(frame, 'nodeDown');
    this.queues[node] = [];
  }

  /** A broadcast goes at the rate of the slowest link. */
  private next(node: number, queue: OutgoingFrame[]): void {
    const frame = queue[0];
    if (!frame) return;
    const target = frame.to === BROADCAST ? undefined : indexOf(frame.to);
    let rate = Infinity;
    for (const { to, bitsPerSecond } of this.topology.linksFrom(node))
      if (to === (target ?? to)) rate = Math.min(rate, bitsPerSecond);
    this.backOff({
      node,
      queue,
      frame,
      target,
      bitMs: 1000 / (rate < Infinity ? rate : this.radio.bitsPerSecond),
      retries: 0,
      deferrals: 0,
    });
  }

  private backOff(turn: Turn): void {
    const { scheduler, spectrum } = this;
    const slots = this.random.fraction() * Math.min(FIRST_WINDOW * 2 ** (turn.retries + turn.deferrals), LAST_WINDOW);
    const quietAt = Math.max(scheduler.now, spectrum.busyUntil(turn.node));
    scheduler.at(quietAt + (BITS.pause + slots * BITS.slot) * turn.bitMs, () => {
      if (!isLive(turn)) return;
      if (spectrum.busyUntil(turn.node) > scheduler.now) return this.backOff(turn);
      if (turn.retries + turn.deferrals === 0) this.stations.sniff(turn.frame);
      if (turn.target === undefined) this.send(turn, scheduler.now + frameBits(turn) * turn.bitMs);
      else this.sendRts(turn, turn.target);
    });
  }

  private sendRts(turn: Turn, target: number): void {
    const { scheduler, spectrum, topology } = this;
    const askedAt = scheduler.now + BITS.rts * turn.bitMs;
    const burst = spectrum.send(turn.node, topology.linksFrom(turn.node), askedAt);
    scheduler.at(askedAt, () => {
      if (!isLive(turn)) return;
      const until = scheduler.now + (frameBits(turn) + BITS.answers) * turn.bitMs;
      // A radio that gives feedback needs the receiver's answers, and so a link back.
      const linked = topology.link(turn.node, target) && (!this.radio.linkFeedback || topology.link(target, turn.node));
      if (!linked) this.finish(turn, false);
      else if (spectrum.hasReceived(target, burst) && spectrum.reserve(target, topology.linksFrom(target), until)) {
        this.send(turn, until);
      } else if (turn.deferrals++ < MAX_DEFERRALS) this.backOff(turn);
      else this.finish(turn, false);
    });
  }

  private send(turn: Turn, until: number): void {
    const hearers = this.topology.linksFrom(turn.node);
    const burst = this.spectrum.send(turn.node, hearers, until);
    this.scheduler.at(until, () => {
      if (isLive(turn)) this.finish(turn, this.deliver(turn, hearers, burst));
    });
  }

  /** Hands the frame to each node that could receive it. Returns whether its sender is done with it. */
  private deliver({ frame, target }: Turn, hearers: readonly RadioLink[], burst: Burst): boolean {
    let done = target === undefined;
    for (const link of hearers) {
      const { to, loss } = link;
      const wanted = to === (target ?? to) || this.stations.overhears(to);
      if (!wanted || !this.spectrum.hasReceived(to, burst) || (loss > 0 && this.random.fraction() < loss)) continue;
      done ||= to === target;
      const delayMs = link.delayMs + (link.jitterMs > 0 ? (2 * this.random.fraction() - 1) * link.jitterMs : 0);
      if (delayMs > 0) this.scheduler.after(delayMs, () => this.arrive(to, frame));
      else this.arrive(to, frame);
    }
    return done;
  }

  private arrive(node: number, frame: OutgoingFrame): void {
    if (this.topology.isUp(node)) this.stations.receive(node, frame);
    else if (node === indexOf(frame.to)) this.stations.lost(frame, 'nodeDown');
  }

  private finish(turn: Turn, done: boolean): void {
    const { node, queue, frame } = turn;
    if (!done && turn.retries++ < this.radio.retries) {
      this.backOff(turn);
      return;
    }
    queue.shift();
    this.next(node, queue);
    if (done) return;
    if (this.radio.linkFeedback) this.stations.failed(node, frame);
    else this.stations.lost(frame, 'link');
  }
}

/** False once its node has stopped. */
function isLive({ queue, frame }: Turn): boolean {
  return queue[0] === frame;
}

/** Nobody acknowledges a broadcast, so it goes at the sturdier basic rate: half. */
function frameBits({ frame, target }: Turn): number {
  return BITS.preamble + (target === undefined ? 16 : 8) * (MAC_BYTES + HEADER_BYTES + frame.bytes.length);
}

function isData(frame: OutgoingFrame): boolean {
  return frame.bytes[0] === DATA.type;
}
