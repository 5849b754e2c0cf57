/**
 * All the streams of a node. It has no socket and no clock: after any input, and at `deadline`, its host calls `poll`
 * and sends what that returns.
 */
import type { Address } from '../../src/base/address.ts';
import { Cache } from '../../src/base/cache.ts';
import type { Random } from '../../src/base/random.ts';
import { TokenBucket } from '../../src/base/token-bucket.ts';
import { unpack } from '../../src/core/wire/fields.ts';
import type { Data } from '../../src/core/wire/messages.ts';
import {
  codeOfReason,
  type Open,
  type Reason,
  reasonOf,
  STREAM_ACK,
  STREAM_DATA,
  STREAM_LAYOUTS,
  STREAM_OPEN,
  STREAM_RESET,
} from '../../src/runtime/layouts/forward.ts';
import { CongestionControl } from './congestion-control.ts';
import {
  type Outgoing,
  outgoing,
  SILENCE_TIMEOUT_MS,
  Stream,
  type StreamParameters,
  type StreamUser,
} from './stream.ts';

/** Streams that this node opens and those that it accepts are counted apart, so that others cannot use up its own. */
export const [MAX_STREAMS, MAX_STREAMS_PER_PEER] = [128, 32];
const MIN_SEGMENT_BYTES = 64;
const MAX_FINAL_PACKETS = 4096;
export const REFUSALS_PER_SECOND = 200;

export type Attach = (stream: Stream) => StreamUser;

export interface StreamsSetup {
  readonly random: Random;
  readonly segmentBytes: number;
  /** The most segments under way to one node, of all streams together. */
  readonly maxInFlight: number;
  /** Nothing, unless the port is exposed to that node. The user then calls `accept` or `abort`. */
  exposed(peer: Address, port: number): Attach | undefined;
  refused(peer: Address, port: number, reason: Reason): void;
}

interface PeerStreams {
  readonly path: CongestionControl;
  /** By this node's token, in the order of their turns. */
  readonly streams: Map<number, Stream>;
}

export class Streams {
  private readonly clock = { now: 0 };
  /** Only those with a stream. */
  private readonly peers = new Map<Address, PeerStreams>();
  /** The last packet of each closed stream. It is repeated to a node that missed it and still sends. */
  private readonly finalPackets = new Cache<string, Outgoing>(this.clock, MAX_FINAL_PACKETS, SILENCE_TIMEOUT_MS);
  private readonly allowance = new TokenBucket(this.clock, REFUSALS_PER_SECOND);
  /** Answers on behalf of no stream, which the allowance bounds. */
  private readonly answers: Outgoing[] = [];

  constructor(private readonly setup: StreamsSetup) {}

  get all(): Stream[] {
    return [...this.peers.values()].flatMap(({ streams }) => [...streams.values()]);
  }

  get deadline(): number {
    return Math.min(...this.all.map(({ deadline }) => deadline));
  }

  /** Returns nothing if there are too many streams. */
  open(peer: Address, port: number, attach: Attach, now: number): Stream | undefined {
    if (!this.hasRoom(peer, true)) return undefined;
    const [token, { segmentBytes }] = [this.newToken(peer), this.setup];
    return this.add({ peer, port, token, from: token, segmentBytes, isOpener: true }, attach, now);
  }

  receive({ source, protocol, payload }: Pick<Data, 'source' | 'protocol' | 'payload'>, now: number): void {
    this.clock.now = now;
    const layout = STREAM_LAYOUTS.find(({ type }) => type === protocol);
    const part = layout && unpack<{ kind: string }>(layout, payload);
    if (part && STREAM_OPEN.is(part)) this.admit(source, part, now);
    if (!part || !(STREAM_DATA.is(part) || STREAM_ACK.is(part) || STREAM_RESET.is(part))) return;
    const { to, from } = part;
    const stream = this.peers.get(source)?.streams.get(to);
    if (stream && (stream.peerToken ?? from) === from) {
      if (STREAM_RESET.is(part)) stream.fail(reasonOf(part.reason));
      else stream.receive(from, part, now);
    } else if (!STREAM_RESET.is(part)) {
      const finalPacket = this.finalPackets.get(`${source} ${to} ${from}`);
      if (!finalPacket) this.refuse(source, from, to, 'unknown');
      else if (STREAM_DATA.is(part) || part.asks) this.answer(finalPacket);
    }
  }

  /** The router has given up its search. A stream that is open waits on. */
  unreachable(peer: Address): void {
    for (const stream of this.peers.get(peer)?.streams.values() ?? [])
      if (stream.state === 'opening') stream.fail('unreachable');
  }

  poll(now: number): Outgoing[] {
    this.clock.now = now;
    const out = this.answers.splice(0);
    for (const [address, { streams }] of this.peers) {
      for (const stream of streams.values()) stream.tick(now, out);
      // A stream that sends goes to the end of the line, where this loop meets it again.
      for (const [token, stream] of streams) {
        const segment = stream.take(now);
        if (!segment) continue;
        out.push(segment);
        streams.delete(token);
        streams.set(token, stream);
      }
      for (const [token, stream] of streams) {
        if (!stream.isOver) continue;
        streams.delete(token);
        const finalPacket = stream.finalPacket();
        if (finalPacket) this.finalPackets.set(`${address} ${token} ${stream.peerToken}`, finalPacket);
        if (finalPacket && stream.state === 'failed') out.push(finalPacket);
      }
      if (streams.size === 0) this.peers.delete(address);
    }
    return out;
  }

  private admit(peer: Address, { from, port, segmentBytes }: Open, now: number): void {
    if (segmentBytes < MIN_SEGMENT_BYTES) return;
    const known = this.streamsWith(peer, false).find(({ peerToken }) => peerToken === from);
    const attach = known ? undefined : this.setup.exposed(peer, port);
    if (known) known.repeatAck();
    else if (attach && this.hasRoom(peer, false))
      this.add({ peer, port, token: this.newToken(peer), from, segmentBytes, isOpener: false }, attach, now);
    else {
      const reason = attach ? 'busy' : 'notExposed';
      this.setup.refused(peer, port, reason);
      this.refuse(peer, from, 0, reason);
    }
  }

  private add(parameters: Omit<StreamParameters, 'ownSegmentBytes'>, attach: Attach, now: number): Stream {
    const peer = this.peers.get(parameters.peer) ?? {
      path: new CongestionControl(this.setup.maxInFlight),
      streams: new Map(),
    };
    const stream = new Stream({ ...parameters, ownSegmentBytes: this.setup.segmentBytes }, peer.path, now, attach);
    peer.streams.set(parameters.token, stream);
    this.peers.set(parameters.peer, peer);
    return stream;
  }

  private streamsWith(peer: Address, isOpener: boolean): Stream[] {
    return [...(this.peers.get(peer)?.streams.values() ?? [])].filter(
      ({ parameters }) => parameters.isOpener === isOpener,
    );
  }

  private hasRoom(peer: Address, isOpener: boolean): boolean {
    if (this.streamsWith(peer, isOpener).length >= MAX_STREAMS_PER_PEER) return false;
    return this.all.filter(({ parameters }) => parameters.isOpener === isOpener).length < MAX_STREAMS;
  }

  private newToken(peer: Address): number {
    const token = Buffer.from(this.setup.random.bytes(4)).readUInt32BE();
    return this.peers.get(peer)?.streams.has(token) ? this.newToken(peer) : token;
  }

  private refuse(peer: Address, to: number, from: number, reason: Reason): void {
    this.answer(outgoing(peer, STREAM_RESET, { to, from, reason: codeOfReason(reason) }));
  }

  private answer(packet: Outgoing): void {
    if (this.allowance.take()) this.answers.push(packet);
  }
}
