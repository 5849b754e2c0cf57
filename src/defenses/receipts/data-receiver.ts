/** The destination: opens what arrives, delivers each packet once, and gives receipts. */

import type { Address } from '../../base/address.ts';
import { Cache } from '../../base/cache.ts';
import { ReplayWindow } from '../../core/crypto/replay.ts';
import type { Envelope, Node } from '../../core/plugin.ts';
import type { Data } from '../../core/wire/messages.ts';
import { discard } from '../sealed-data.ts';
import type { Sessions } from '../sessions.ts';
import { type AuditLog, type LaneRecord, maskOf } from './audit-log.ts';
import type { CertificateCache } from './certificate-cache.ts';
import { isSamePath, KeyedPath } from './data-frames.ts';
import { type Cargo, MASK_BITS, RECEIPT, type Receipt } from './messages.ts';
import type { Path } from './path-weights.ts';
import { openParcel } from './sealed-packet.ts';

const MAX_PEERS = 4096;
const MAX_STREAMS_EACH = 4;
/** A receipt waits this long for a packet to ride on, or for this many frames. So each frame is in two receipts. */
const PATIENCE = { ms: 10, frames: MASK_BITS / 2 };

interface SourceState {
  readonly streams: Cache<number, ReplayWindow>;
  /** The lane of its latest frame, the way back along it, and the frames that have had no receipt. */
  passage?: LaneRecord;
  back?: KeyedPath;
  owed: number;
  isTimed: boolean;
}

export class DataReceiver {
  private readonly peers: Cache<Address, SourceState>;

  /** `learnt` is told the way back along each new lane. */
  constructor(
    private readonly node: Node,
    private readonly acquaintances: CertificateCache,
    private readonly sessions: Sessions,
    private readonly witness: AuditLog,
    private readonly learnt: (back: Path) => void,
  ) {
    this.peers = new Cache(node, MAX_PEERS);
  }

  receive(envelope: Envelope<Data>, cargo: Cargo, passage: LaneRecord): void {
    const { node, peers, sessions } = this;
    const { message: frame } = envelope;
    const certificate = this.acquaintances.certificateOf(frame.source);
    const entry = certificate && sessions.forOpening(certificate, cargo.session);
    const parcel = entry && openParcel(entry.session, frame, cargo);
    if (!parcel) {
      discard(
        node,
        envelope,
        entry ? ['badSeal', 'its seal is broken'] : ['unknownSession', 'its session is unknown here'],
      );
      if (!entry) this.witness.broke(passage);
      return;
    }
    sessions.prove(certificate, entry);
    passage.frames.mark(cargo.frame);
    const peer =
      peers.get(frame.source) ??
      peers.set(frame.source, { streams: new Cache(node, MAX_STREAMS_EACH), owed: 0, isTimed: false });
    this.owe(peer, passage);
    const numbers = peer.streams.get(parcel.stream) ?? peer.streams.set(parcel.stream, new ReplayWindow());
    if (!numbers.isFresh(parcel.number)) return;
    numbers.mark(parcel.number);
    node.deliver(parcel.packet);
  }

  /** For a packet that is about to go that way. A receipt keeps to its own path, or an audit could not follow it. */
  rideOn(path: Path): Receipt[] {
    const peer = this.peers.get(path.at(-1) as Address);
    return peer?.back && peer.owed > 0 && isSamePath(peer.back.path, path) ? [this.settle(peer)] : [];
  }

  private owe(peer: SourceState, passage: LaneRecord): void {
    if (peer.passage !== passage) {
      this.flush(peer);
      peer.passage = passage;
      peer.back = KeyedPath.along(this.node, this.acquaintances, passage.path.toReversed());
      if (peer.back) this.learnt(peer.back.path);
    }
    if (++peer.owed >= PATIENCE.frames) {
      this.flush(peer);
      return;
    }
    if (peer.isTimed) return;
    peer.isTimed = true;
    this.node.after(PATIENCE.ms, () => {
      peer.isTimed = false;
      this.flush(peer);
    });
  }

  private flush(peer: SourceState): void {
    if (peer.owed > 0) peer.back?.send(RECEIPT, { receipt: this.settle(peer) });
  }

  private settle(peer: SourceState): Receipt {
    const passage = peer.passage as LaneRecord;
    const { highest } = passage.frames;
    peer.owed = 0;
    passage.receipted = highest;
    return { lane: passage.lane, highest, arrived: maskOf(passage.frames, highest) };
  }
}
