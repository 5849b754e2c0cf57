/** The datagrams between a daemon and the emulated radio of `meshward run`: a frame and its link header. */
import { pack, unpack } from '../core/wire/fields.ts';
import type { OutgoingFrame } from '../core/wire/frame.ts';
import { address, flag, payload, reserved, rest, uint } from '../core/wire/layout.ts';

const AIRBORNE = payload(0, 'AIRBORNE', 'A frame in the air', {
  failed: flag('This unicast of yours did not arrive'),
  reserved: reserved(7),
  ttl: uint(8, 'The IP TTL'),
  from: address('The sender'),
  to: address('The receiver'),
  bytes: rest('The frame'),
});

export type Airborne = OutgoingFrame & { readonly failed: boolean };

export const toAir = (frame: OutgoingFrame, failed = false): Uint8Array => pack(AIRBORNE, { ...frame, failed });
export const fromAir = (datagram: Uint8Array): Airborne | undefined => unpack(AIRBORNE, datagram);
