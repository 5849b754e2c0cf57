/** One reliable stream of bytes each way, from its opening to its end. */
import type { Address } from '../../src/base/address.ts';
import { pack } from '../../src/core/wire/fields.ts';
import type { Layout, Part } from '../../src/core/wire/layout.ts';
import {
  type Ack,
  codeOfReason,
  type Open,
  type Reason,
  type Segment,
  STREAM_ACK,
  STREAM_DATA,
  STREAM_OPEN,
  STREAM_RESET,
} from '../../src/runtime/layouts/forward.ts';
import type { CongestionControl } from './congestion-control.ts';
import { Receiver, type StreamReader } from './receiver.ts';
import { Sender } from './sender.ts';

export const OPEN_TIMEOUT_MS = 10_000;
export const SILENCE_TIMEOUT_MS = 120_000;
const [KEEPALIVE_MS, KEEPALIVE_RETRY_MS] = [15_000, 3000];
/** A window has as many segments as fit in its bytes, up to the most. */
export const [WINDOW_BYTES, MAX_WINDOW] = [262_144, 128];

/** A reset's reason, or what this node found: no route, or no answer. */
export type CloseCause = Reason | 'unreachable' | 'silent';

/** The local end. It may call the stream back. */
export interface StreamUser extends StreamReader {
  /** `write` has returned false, and there is room again. */
  drain(): void;
  /** The stream is over, and not by its user's `abort`. */
  fail(cause: CloseCause): void;
}

export interface Outgoing {
  readonly destination: Address;
  readonly protocol: number;
  readonly payload: Uint8Array;
}

export function outgoing<T extends Part>(destination: Address, layout: Layout<T>, values: Omit<T, 'kind'>): Outgoing {
  return { destination, protocol: layout.type, payload: pack(layout, values) };
}

export interface StreamParameters extends Omit<Open, 'kind'> {
  readonly peer: Address;
  readonly token: number;
  readonly isOpener: boolean;
  /** The most that this end puts in a segment. */
  readonly ownSegmentBytes: number;
}

export class Stream {
  /** `done`: all has arrived both ways, though the user may have yet to read it. */
  state: 'opening' | 'accepting' | 'open' | 'done' | 'failed';
  peerToken: number | undefined;
  private readonly user: StreamUser;
  private readonly sender: Sender;
  private readonly receiver: Receiver;
  private reset: Reason | undefined;
  private isFull = false;
  private askAt: number;
  private asked = 0;

  constructor(
    readonly parameters: StreamParameters,
    private readonly path: CongestionControl,
    private heardAt: number,
    attach: (stream: Stream) => StreamUser,
  ) {
    const { from, segmentBytes, ownSegmentBytes, isOpener } = parameters;
    const window = Math.min(MAX_WINDOW, Math.floor(WINDOW_BYTES / segmentBytes));
    this.sender = new Sender(path, from, window, Math.min(segmentBytes, ownSegmentBytes));
    this.receiver = new Receiver(from, window, segmentBytes);
    this.state = isOpener ? 'opening' : 'accepting';
    this.peerToken = isOpener ? undefined : from;
    this.askAt = heardAt + (isOpener ? 0 : KEEPALIVE_MS);
    this.user = attach(this);
  }

  /** The local port has answered. */
  accept(): void {
    if (this.state === 'accepting') [this.state, this.receiver.owesAck] = ['open', true];
  }

  /** False asks the user to write no more until `drain`. The bytes must not change afterwards. */
  write(bytes: Uint8Array): boolean {
    this.sender.write(bytes);
    this.isFull = !this.sender.hasRoom;
    return !this.isFull;
  }

  /** Closes this direction alone. */
  end(): void {
    this.sender.end();
  }

  /** The user is through with what one call of `data` gave it. */
  consumed(): void {
    this.receiver.consumed();
  }

  abort(reason: Reason): void {
    if (this.state === 'failed') return;
    if (this.state !== 'done') this.reset = reason;
    this.state = 'failed';
    this.sender.abandon();
  }

  // The rest is for `Streams`.

  get isOver(): boolean {
    return this.state === 'failed' || (this.state === 'done' && this.receiver.isRead);
  }

  get deadline(): number {
    return this.state === 'done' ? Infinity : Math.min(this.givesUpAt, this.askAt, this.sender.deadline);
  }

  private get givesUpAt(): number {
    return this.heardAt + (this.state === 'open' ? SILENCE_TIMEOUT_MS : OPEN_TIMEOUT_MS);
  }

  fail(cause: CloseCause): void {
    if (this.state === 'failed' || this.state === 'done') return;
    this.abort('timedOut');
    if (cause !== 'silent') this.reset = undefined;
    this.user.fail(cause);
  }

  repeatAck(): void {
    this.receiver.owesAck = true;
  }

  receive(from: number, part: Segment | (Ack & { asks: boolean }), now: number): void {
    if (this.state === 'opening') [this.state, this.peerToken] = ['open', from];
    if (this.state !== 'open' && this.state !== 'done') return;
    [this.heardAt, this.askAt] = [now, now + KEEPALIVE_MS];
    if ('content' in part) this.receiver.receive(part, this.user);
    else {
      this.sender.acknowledge(part, now);
      if (part.asks) this.repeatAck();
    }
    if (this.state === 'open' && this.sender.isDone && this.receiver.hasEnded) this.state = 'done';
  }

  /** Adds all that is due and need not wait for room on the path. */
  tick(now: number, out: Outgoing[]): void {
    const { peer, token, port, segmentBytes } = this.parameters;
    if (now >= this.givesUpAt) this.fail('silent');
    if (this.state === 'opening' && now >= this.askAt) {
      this.askAt = now + this.path.timeoutMs(Math.min(this.asked++, 1));
      out.push(outgoing(peer, STREAM_OPEN, { from: token, port, segmentBytes }));
    } else if (this.state === 'open') {
      const probe = this.sender.tick(now);
      const asks = probe === 'ask' || now >= this.askAt;
      if (now >= this.askAt) this.askAt = now + KEEPALIVE_RETRY_MS;
      if (typeof probe === 'object') out.push(this.carry(probe));
      if (asks || this.receiver.owesAck) out.push(this.ack(asks));
    } else if (this.state === 'done' && this.receiver.owesAck) out.push(this.ack(false));
  }

  take(now: number): Outgoing | undefined {
    const segment = this.state === 'open' ? this.sender.take(now) : undefined;
    if (segment && this.isFull && this.sender.hasRoom) {
      this.isFull = false;
      this.user.drain();
    }
    return segment && this.carry(segment);
  }

  /** The last packet of a stream that is over: its reset, or the acknowledgement of everything. */
  finalPacket(): Outgoing | undefined {
    const { peerToken: to, reset, parameters } = this;
    if (to === undefined) return undefined;
    if (reset)
      return outgoing(parameters.peer, STREAM_RESET, { to, from: parameters.token, reason: codeOfReason(reset) });
    return this.sender.isDone && this.receiver.hasEnded ? this.ack(false) : undefined;
  }

  private ack(asks: boolean): Outgoing {
    const { peer, token } = this.parameters;
    return outgoing(peer, STREAM_ACK, { to: this.peerToken ?? 0, from: token, asks, ...this.receiver.acknowledge() });
  }

  private carry(segment: Segment): Outgoing {
    return outgoing(this.parameters.peer, STREAM_DATA, {
      to: this.peerToken ?? 0,
      from: this.parameters.token,
      ...segment,
    });
  }
}
