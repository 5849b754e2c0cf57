/** What the readers of pcap and pcapng have in common. */
import { BadInput } from '../base/errors.ts';

/** libpcap's largest snap length. Longer packets are skipped, never held. */
export const MAX_CAPTURED_BYTES = 262_144;

export interface CapturedPacket {
  /** Seconds since 1970. Absent where the format has none. */
  readonly time: number | undefined;
  readonly linkType: number;
  readonly bytes: Buffer;
  /** The length as it was sent. A snap length may have left fewer bytes. */
  readonly length: number;
}

export interface Sink {
  /** A header or a record has been read to its end, so the file may end here. */
  boundary(): void;
  /** Called without a packet for a record that only takes up a frame number. */
  frame(packet?: CapturedPacket): void;
}

/** The capture is damaged here, and nothing after this point can be read. */
export class Damaged extends BadInput {}

export interface ByteOrder {
  u16(bytes: Buffer, at: number): number;
  u32(bytes: Buffer, at: number): number;
  i64(bytes: Buffer, at: number): number;
}

const LITTLE: ByteOrder = {
  u16: (bytes, at) => bytes.readUInt16LE(at),
  u32: (bytes, at) => bytes.readUInt32LE(at),
  i64: (bytes, at) => Number(bytes.readBigInt64LE(at)),
};

const BIG: ByteOrder = {
  u16: (bytes, at) => bytes.readUInt16BE(at),
  u32: (bytes, at) => bytes.readUInt32BE(at),
  i64: (bytes, at) => Number(bytes.readBigInt64BE(at)),
};

/** The order in which the first four bytes are one of these numbers, if there is one. */
export function orderOf(bytes: Buffer, ...magics: readonly number[]): ByteOrder | undefined {
  return [LITTLE, BIG].find((order) => magics.includes(order.u32(bytes, 0)));
}
