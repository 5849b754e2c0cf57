/** What forwarded ports put on the mesh. docs/forwarding.md has the protocol. */
import { flag, type PartOf, payload, reserved, rest, uint } from '../../core/wire/layout.ts';

const TOKENS = {
  to: uint(32, 'The receiver’s token for the stream'),
  from: uint(32, 'The sender’s token for the stream'),
};
const REASON = uint(8, '0 aborted, 1 not exposed, 2 refused there, 3 too many, 4 unknown stream, 5 timed out');

export const STREAM_OPEN = payload(3, 'STREAM_OPEN', 'Asks for a stream to an exposed TCP port', {
  from: uint(32, 'The sender’s token for the stream, and the number of the first segment each way'),
  port: uint(16, 'The exposed port'),
  segmentBytes: uint(16, 'The most that a segment holds, either way'),
});

export const STREAM_DATA = payload(4, 'STREAM_DATA', 'A segment of a stream', {
  ...TOKENS,
  number: uint(32, 'Counts segments, and wraps'),
  stamp: uint(32, 'When it was sent, in microseconds of the sender’s clock; wraps'),
  last: flag('The sender has no more to send'),
  reserved: reserved(7),
  content: rest('The stream’s bytes'),
});

export const STREAM_ACK = payload(6, 'STREAM_ACK', 'Accepts a stream, and tells what has arrived', {
  ...TOKENS,
  next: uint(32, 'The first segment that is missing'),
  limit: uint(32, 'The first segment for which there is no room'),
  stamp: uint(32, 'That of the segment that came last'),
  timed: flag('That segment has only just come'),
  asks: flag('Asks for a STREAM_ACK in return'),
  reserved: reserved(6),
  held: rest('A bit for each segment from `next` on, most significant first: set if it has arrived'),
});

export const STREAM_RESET = payload(7, 'STREAM_RESET', 'Refuses a stream, or ends it at once', {
  ...TOKENS,
  reason: REASON,
});

export const FLOW_DATAGRAM = payload(8, 'FLOW_DATAGRAM', 'A datagram to or from an exposed UDP port', {
  flow: uint(32, 'The forwarding node’s token for the program that it serves'),
  port: uint(16, 'The exposed port'),
  reply: flag('It comes from that port'),
  reserved: reserved(7),
  content: rest('The datagram'),
});

export const FLOW_REFUSAL = payload(9, 'FLOW_REFUSAL', 'A FLOW_DATAGRAM was not delivered', {
  flow: uint(32, 'The datagram’s token'),
  reason: REASON,
});

export const STREAM_LAYOUTS = [STREAM_OPEN, STREAM_DATA, STREAM_ACK, STREAM_RESET];
export const FORWARD_LAYOUTS = [...STREAM_LAYOUTS, FLOW_DATAGRAM, FLOW_REFUSAL];

export type Open = PartOf<typeof STREAM_OPEN>;
export type Segment = Omit<PartOf<typeof STREAM_DATA>, 'kind' | 'to' | 'from'>;
export type Ack = Omit<PartOf<typeof STREAM_ACK>, 'kind' | 'to' | 'from' | 'asks'>;

const REASONS = ['aborted', 'notExposed', 'refused', 'busy', 'unknown', 'timedOut'] as const;
export type Reason = (typeof REASONS)[number];

export const codeOfReason = (reason: Reason): number => REASONS.indexOf(reason);
export const reasonOf = (code: number): Reason => REASONS[code] ?? 'aborted';

/** Counters never wrap in memory. The wire has their low 32 bits. */
export const wrap = (count: number): number => count >>> 0;
export const unwrap = (low: number, near: number): number => near + ((low - near) | 0);
