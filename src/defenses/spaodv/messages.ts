/** What SPAODV adds to the wire. */
import { SIGNATURE_BYTES } from '../../core/crypto/curves.ts';
import { bytes, extensibleMessage, extension, message, type PartOf } from '../../core/wire/layout.ts';
import { ANSWER_FIELDS, CHECK_FIELDS } from '../path-check/messages.ts';

export const CHECKVERIFY = message(
  33,
  'CHECKVERIFY',
  'SPAODV: asks the destination to confirm one reply’s path',
  CHECK_FIELDS,
);

export const VERIFY = extensibleMessage(
  34,
  'VERIFY',
  'SPAODV: the destination’s answer, which confirms the route at each node',
  ANSWER_FIELDS,
);

export const VERIFY_SIGNATURE = extension(90, 'VERIFY_SIGNATURE', 'SPAODV with `signed`: proves who made a VERIFY', {
  signature: bytes(SIGNATURE_BYTES, 'The destination’s, over both addresses, its number and the nonce'),
});

export type Verify = PartOf<typeof VERIFY>;
