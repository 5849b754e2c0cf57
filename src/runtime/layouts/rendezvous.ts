/** How a node learns the endpoint of a peer behind a NAT. These messages stay on their link: no router sees them. */
import { CERTIFICATE_BYTES } from '../../core/crypto/certificate.ts';
import { SIGNATURE_BYTES } from '../../core/crypto/curves.ts';
import { address, bytes, message, type PartOf } from '../../core/wire/layout.ts';

export const NONCE_BYTES = 16;
export const COOKIE_BYTES = 16;

export const KNOCK = message(60, 'KNOCK', 'Tells a peer where its sender is, and keeps a NAT’s mapping open', {
  caller: address('The sender'),
  callee: address('The peer that it is meant for'),
  nonce: bytes(NONCE_BYTES, 'New in each KNOCK'),
  padding: bytes(COOKIE_BYTES, 'Zeros, so that the answer is shorter than the question'),
});

export const KNOCK_CHALLENGE = message(61, 'KNOCK-CHALLENGE', 'Asks the sender of a KNOCK to prove who it is', {
  nonce: bytes(NONCE_BYTES, 'The KNOCK’s'),
  cookie: bytes(COOKIE_BYTES, 'A MAC of the caller, the endpoint that it knocked from, and the time'),
});

export const KNOCK_PROOF = message(62, 'KNOCK-PROOF', 'Answers a KNOCK-CHALLENGE', {
  cookie: bytes(COOKIE_BYTES, 'The challenge’s'),
  certificate: bytes(CERTIFICATE_BYTES, 'The caller’s'),
  signature: bytes(SIGNATURE_BYTES, 'The caller’s, over both addresses and the cookie'),
});

export const RENDEZVOUS_LAYOUTS = [KNOCK, KNOCK_CHALLENGE, KNOCK_PROOF];

export type Knock = PartOf<typeof KNOCK>;
export type KnockChallenge = PartOf<typeof KNOCK_CHALLENGE>;
export type KnockProof = PartOf<typeof KNOCK_PROOF>;
