/** Generic segmentation offload: coalesces datagrams of one target and size into batches that Linux sends in one call. */
import type { UdpTarget } from './socket.ts';

/** Smaller datagrams go singly, so that a capture shows each message of routing by itself. */
const MIN_BYTES = 512;
/** The kernel takes 64, but a queue on the path may take or drop a batch whole. */
const MAX = { segments: 24, bytes: 65_507 };
/** A datagram looks for its batch among the latest few. */
const LOOK_BACK = 4;

export interface GsoSegment {
  readonly bytes: Uint8Array;
  failed(cause: string): void;
}

export interface GsoBatch {
  readonly target: UdpTarget;
  /** The size of each segment but the last, which may be shorter. */
  readonly size: number;
  readonly segments: GsoSegment[];
}

const isSameTarget = (a: UdpTarget, b: UdpTarget): boolean =>
  a.host === b.host && a.port === b.port && a.ttl === b.ttl && a.isLocal === b.isLocal;

function takes({ size, segments }: GsoBatch, length: number): boolean {
  const isOpen = segments.at(-1)?.bytes.length === size;
  const hasRoom = segments.length < MAX.segments && segments.length * size + length <= MAX.bytes;
  return isOpen && hasRoom && length >= MIN_BYTES && length <= size;
}

/** The datagrams of one target keep their order. None of more than `largest` bytes joins another. */
export function coalesce(batches: GsoBatch[], segment: GsoSegment, target: UdpTarget, largest: number): void {
  const { length } = segment.bytes;
  const batch = batches.slice(-LOOK_BACK).findLast((other) => isSameTarget(other.target, target));
  if (batch && batch.size <= largest && takes(batch, length)) batch.segments.push(segment);
  else batches.push({ target, size: length, segments: [segment] });
}
