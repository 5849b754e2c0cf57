/** The library's functions for messages and addresses. */
import type { Address } from '../base/address.ts';
import { address as addressSchema } from '../base/input/schema.ts';
import { check, labelled } from '../base/input/source.ts';
import { Codec as WireCodec } from '../core/wire/codec.ts';
import {
  address,
  bytes,
  flag,
  type Layout,
  list,
  type Part,
  record,
  reserved,
  rest,
  sequence,
  uint,
} from '../core/wire/layout.ts';

export interface Codec {
  encode(message: Part): Uint8Array;
  /** Never throws: ask `isMalformed`. Byte fields of the message are views of the datagram. */
  decode(datagram: Uint8Array): Part;
}

/** For AODV's messages, and for these layouts. */
export function createCodec(layouts: readonly Layout[] = []): Codec {
  const codec = new WireCodec(layouts);
  return { encode: (message) => codec.encode(message), decode: (datagram) => codec.decode(datagram) };
}

/** Reads a node's address, such as `10.77.0.1`. */
export function toAddress(dotted: string): Address {
  return check(labelled('', dotted), addressSchema);
}

/** What layouts are made of. */
export const field = { flag, uint, reserved, address, sequence, bytes, rest, record, list };
