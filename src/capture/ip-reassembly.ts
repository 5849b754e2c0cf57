/** Puts fragmented IP packets together again. */

/** When this many are unfinished, the oldest is given up. */
const MAX_UNFINISHED = 256;
/** Bounds on one packet's fragments, overlapping ones included. */
const [MAX_HELD_BYTES, MAX_PIECES] = [2 * 65_535, 1024];
/** After this long, the same id names another packet. */
const LIFETIME_SECONDS = 30;

export interface Fragment {
  /** The same for all fragments of a packet. */
  readonly key: string;
  readonly offset: number;
  readonly last: boolean;
}

interface Unfinished {
  readonly since: number;
  readonly pieces: Map<number, Buffer>;
  heldBytes: number;
  length?: number;
}

export class Reassembler {
  private readonly unfinished = new Map<string, Unfinished>();

  /** `lost` is given the first fragment of each packet that never became whole. */
  constructor(private readonly lost: (first: Buffer) => void) {}

  /** Returns the whole payload, once this fragment completes it. */
  add(time: number, { key, offset, last }: Fragment, bytes: Buffer, length: number): Buffer | undefined {
    const packet = this.find(key, time);
    packet.heldBytes += bytes.length - (packet.pieces.get(offset)?.length ?? 0);
    // A copy, or each fragment would keep a whole piece of the file alive.
    packet.pieces.set(offset, Buffer.from(bytes));
    if (last) packet.length = offset + length;
    const whole = join(packet);
    if (whole) this.unfinished.delete(key);
    else if (packet.heldBytes > MAX_HELD_BYTES || packet.pieces.size >= MAX_PIECES) this.giveUp(key);
    return whole;
  }

  end(): void {
    for (const key of this.unfinished.keys()) this.giveUp(key);
  }

  private find(key: string, time: number): Unfinished {
    const known = this.unfinished.get(key);
    if (known && time - known.since <= LIFETIME_SECONDS) return known;
    if (known || this.unfinished.size >= MAX_UNFINISHED) {
      this.giveUp(known ? key : (this.unfinished.keys().next().value as string));
    }
    const packet = { since: time, pieces: new Map(), heldBytes: 0 };
    this.unfinished.set(key, packet);
    return packet;
  }

  private giveUp(key: string): void {
    const first = this.unfinished.get(key)?.pieces.get(0);
    this.unfinished.delete(key);
    if (first) this.lost(first);
  }
}

function join({ pieces, heldBytes, length }: Unfinished): Buffer | undefined {
  if (length === undefined || heldBytes < length) return undefined;
  const whole = Buffer.alloc(length);
  let filled = 0;
  for (const [offset, piece] of [...pieces].sort(([a], [b]) => a - b)) {
    if (offset > filled || offset >= length) break;
    filled = Math.max(filled, offset + piece.copy(whole, offset));
  }
  return filled === length ? whole : undefined;
}
