/** What the next-node check adds to the wire. */
import type { Address } from '../../base/address.ts';
import { pack, unpack } from '../../core/wire/fields.ts';
import {
  address,
  bytes,
  type Layout,
  message,
  type Part,
  type PartOf,
  payload,
  reserved,
} from '../../core/wire/layout.ts';
import { DATA, type Data } from '../../core/wire/messages.ts';
import { ANSWER_FIELDS, CHECK_FIELDS, NONCE_BYTES } from '../path-check/messages.ts';

export const HOP_CM = payload(
  85,
  'HOP_CM',
  'Next-node: a data frame that tests the neighbour from which a RREQ or RREP came',
  {
    nonce: bytes(NONCE_BYTES, 'Fresh for each test, and the same in its repeats'),
  },
);

export const HOP_ACK = message(45, 'HOP_ACK', 'Next-node: the neighbour’s answer to a HOP_CM', {
  reserved: reserved(24),
  nonce: bytes(NONCE_BYTES, 'From the CM'),
});

export const PATH_CM = payload(86, 'PATH_CM', 'Next-node: a data frame that walks a reply’s path', CHECK_FIELDS);

export const NNTD_ACK = message(46, 'NNTD_ACK', 'Next-node: a relay’s answer to a PATH_CM', {
  reserved: reserved(24),
  source: address('The node that checks'),
  destination: address('The end of the path'),
  relay: address('The node that answers'),
  nextNode: address('Its next node toward the destination (NNTD)'),
  nonce: bytes(NONCE_BYTES, 'From the CM'),
});

export const FINAL_ACK = message(
  47,
  'FINAL_ACK',
  'Next-node: the destination’s answer to a PATH_CM, which confirms the route at each node',
  ANSWER_FIELDS,
);

export type HopAck = PartOf<typeof HOP_ACK>;
export type NntdAck = PartOf<typeof NNTD_ACK>;
export type FinalAck = PartOf<typeof FINAL_ACK>;

/** A CM is a data frame, so that whoever drops data drops it too. */
export function asData<T extends Part>(
  layout: Layout<T>,
  cm: Omit<T, 'kind'>,
  source: Address,
  destination: Address,
): Data {
  return DATA.of({ protocol: layout.type, hopCount: 0, id: 0, source, destination, payload: pack(layout, cm) });
}

/** The CM of that kind in a frame, if it holds one. */
export function cmIn<T extends Part>(frame: Part, layout: Layout<T>): T | undefined {
  return DATA.is(frame) && frame.id === 0 && frame.protocol === layout.type ? unpack(layout, frame.payload) : undefined;
}
