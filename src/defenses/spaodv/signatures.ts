/** The option `signed`, which makes true what the paper asserts: only the destination can make a VERIFY. */
import type { Credentials } from '../../core/crypto/credentials.ts';
import { withPurpose } from '../../core/crypto/symmetric.ts';
import type { Envelope } from '../../core/plugin.ts';
import { extensionOf } from '../../core/wire/layout.ts';
import type { CheckAnswer } from '../path-check/messages.ts';
import type { SignatureGate } from '../signature-gate.ts';
import { VERIFY, VERIFY_SIGNATURE, type Verify } from './messages.ts';

/** All but the hop count, which relays change. */
function signedText({ source, destination, destinationSequence, nonce }: CheckAnswer): Uint8Array {
  return withPurpose('spaodv verify 1', source, destination, destinationSequence, nonce);
}

/** Makes a VERIFY, which is signed if there is a signer. */
export function makeVerify(answer: CheckAnswer, signer: Credentials | undefined): Verify {
  const signature = signer?.keys.signing.sign(signedText(answer));
  return VERIFY.of({ ...answer, extensions: signature ? [VERIFY_SIGNATURE.of({ signature })] : [] });
}

/** A VERIFY that the destination has not signed is refused. */
export function isSignedByDestination(gate: SignatureGate, envelope: Envelope<Verify>): boolean {
  const { message: verify } = envelope;
  return gate.admits(
    envelope,
    verify.destination,
    signedText(verify),
    extensionOf(verify, VERIFY_SIGNATURE)?.signature,
  );
}
