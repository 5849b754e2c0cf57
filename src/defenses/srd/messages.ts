/** What SRD-AODV adds to the wire. */
import { BOX_OVERHEAD } from '../../core/crypto/box.ts';
import { KEY_BYTES, SIGNATURE_BYTES } from '../../core/crypto/curves.ts';
import {
  bytes,
  extension,
  flag,
  type PartOf,
  payload,
  reserved,
  rest,
  sequence,
  uint,
} from '../../core/wire/layout.ts';

export const SRD_REQUEST = extension(82, 'SRD_REQUEST', 'SRD-AODV: the first half of the handshake', {
  unknownSequence: flag('The U flag, as the source set it'),
  reserved: reserved(7),
  requestedSequence: sequence('The destination’s number, as the source asked for it'),
  box: bytes(BOX_OVERHEAD + KEY_BYTES, 'The source’s key for this handshake, sealed to the destination'),
  signature: bytes(SIGNATURE_BYTES, 'The source’s'),
});

export const SRD_REPLY = extension(83, 'SRD_REPLY', 'SRD-AODV: the second half of the handshake', {
  requestId: uint(32, 'The RREQ that this answers'),
  box: bytes(BOX_OVERHEAD + KEY_BYTES + 4, 'The session key and the destination’s address, sealed to the source'),
  signature: bytes(SIGNATURE_BYTES, 'The destination’s'),
});

export const SRD_HELLO = extension(84, 'SRD_HELLO', 'SRD-AODV: proves whose HELLO this is', {
  signature: bytes(SIGNATURE_BYTES, 'The sender’s'),
});

export const SEALED = payload(80, 'SEALED', 'A packet sealed from end to end', {
  session: uint(32, 'Names the keys'),
  counter: uint(32, 'The nonce'),
  text: rest('The packet’s protocol and payload, encrypted, and the tag'),
});

/** The protocol of a sealed packet that only shows the other end that a session works. */
export const KEEPALIVE_PROTOCOL = 255;

export type SrdRequest = PartOf<typeof SRD_REQUEST>;
export type SrdReply = PartOf<typeof SRD_REPLY>;
