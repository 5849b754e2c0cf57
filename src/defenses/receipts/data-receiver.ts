/** The destination: opens what arrives, delivers each packet once, and gives receipts. */
import type { Address } from '../../base/address.ts';
import { Cache } from '../../base/cache.ts';
import { ReplayWindow } from '../../core/crypto/replay.ts';
import type { Envelope } from '../../core/plugin.ts';
import type { Data } from '../../core/wire/messages.ts';
import { discard } from '../sealed-data.ts';
import { type LaneRecord, maskOf } from './audit-log.ts';
import type { ReceiptsContext } from './context.ts';
import { isSamePath, KeyedPath } from './data-frames.ts';
import { type Cargo, MASK_BITS, RECEIPT, type Receipt } from './messages.ts';
import type { Path } from './path-weights.ts';
import { openPacket } from './sealed-packet.ts';

const MAX_PEERS = 4096;
const MAX_STREAMS_EACH = 4;
/** A receipt waits this long for a packet to piggyback on, or for this many frames. So each frame is in two receipts. */
const PATIENCE = { ms: 10, frames: MASK_BITS / 2 };

interface SourceState {
  readonly streams: Cache<number, ReplayWindow>;
  /** The lane of its latest frame, the way back along it, and the frames that have had no receipt. */
  record?: LaneRecord;
  back?: KeyedPath;
  owed: number;
  isTimed: boolean;
}

export class DataReceiver {
  private readonly peers: Cache<Address, SourceState>;

  /** `learnt` is told the way back along each new lane. */
  constructor(
    private readonly context: Pick<ReceiptsContext, 'node' | 'certificateCache' | 'sessions' | 'auditLog'>,
    private readonly learnt: (back: Path) => void,
  ) {
    this.peers = new Cache(context.node, MAX_PEERS);
  }

  receive(envelope: Envelope<Data>, cargo: Cargo, record: LaneRecord): void {
    const { node, certificateCache, sessions, auditLog } = this.context;
    const { message: frame } = envelope;
    const certificate = certificateCache.certificateOf(frame.source);
    const entry = certificate && sessions.forOpening(certificate, cargo.session);
    const opened = entry && openPacket(entry.session, frame, cargo);
    if (!opened) {
      if (entry) discard(node, envelope, ['badSeal', 'its seal is broken']);
      else {
        discard(node, envelope, ['unknownSession', 'its session is unknown here']);
        auditLog.broke(record);
      }
      return;
    }
    sessions.prove(certificate, entry);
    record.frames.mark(cargo.frame);
    const peer =
      this.peers.get(frame.source) ??
      this.peers.set(frame.source, { streams: new Cache(node, MAX_STREAMS_EACH), owed: 0, isTimed: false });
    this.owe(peer, record);
    const numbers = peer.streams.get(opened.stream) ?? peer.streams.set(opened.stream, new ReplayWindow());
    if (!numbers.isFresh(opened.number)) return;
    numbers.mark(opened.number);
    node.deliver(opened.packet);
  }

  /** The receipt that a packet on this path can carry. A receipt keeps to its own path, or an audit could not follow it. */
  piggybackOn(path: Path): Receipt[] {
    const peer = this.peers.get(path.at(-1) as Address);
    return peer?.back && peer.owed > 0 && isSamePath(peer.back.path, path) ? [this.settle(peer)] : [];
  }

  private owe(peer: SourceState, record: LaneRecord): void {
    if (peer.record !== record) {
      this.flush(peer);
      peer.record = record;
      peer.back = KeyedPath.along(this.context.node, this.context.certificateCache, record.path.toReversed());
      if (peer.back) this.learnt(peer.back.path);
    }
    if (++peer.owed >= PATIENCE.frames) {
      this.flush(peer);
      return;
    }
    if (peer.isTimed) return;
    peer.isTimed = true;
    this.context.node.after(PATIENCE.ms, () => {
      peer.isTimed = false;
      this.flush(peer);
    });
  }

  private flush(peer: SourceState): void {
    if (peer.owed > 0) peer.back?.send(RECEIPT, { receipt: this.settle(peer) });
  }

  private settle(peer: SourceState): Receipt {
    const record = peer.record as LaneRecord;
    const { highest } = record.frames;
    peer.owed = 0;
    record.receipted = highest;
    return { lane: record.lane, highest, arrived: maskOf(record.frames, highest) };
  }
}
