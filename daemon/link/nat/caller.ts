/** The end behind a NAT. A node cannot tell whether it is, so it knocks at every peer whose endpoint it was given. */
import { randomBytes } from 'node:crypto';
import type { Address } from '../../../src/base/address.ts';
import { encodeCertificate } from '../../../src/core/crypto/certificate.ts';
import type { Credentials } from '../../../src/core/crypto/credentials.ts';
import { sameSecret, withPurpose } from '../../../src/core/crypto/symmetric.ts';
import {
  COOKIE_BYTES,
  KNOCK,
  KNOCK_PROOF,
  type Knock,
  type KnockChallenge,
  type KnockProof,
  NONCE_BYTES,
} from '../../../src/runtime/layouts/rendezvous.ts';

const PADDING = new Uint8Array(COOKIE_BYTES);

/** It names the callee, so that one peer cannot pass another's challenge off as its own. */
export function proofText(caller: Address, callee: Address, cookie: Uint8Array): Uint8Array {
  return withPurpose('endpoint 1', caller, callee, cookie);
}

export class Caller {
  /** The nonce of the last knock at each listed peer, until that is answered. */
  private readonly nonces = new Map<Address, Uint8Array>();

  constructor(
    private readonly self: Address,
    private readonly credentials: Credentials,
  ) {}

  knock(callee: Address): Knock {
    const nonce = randomBytes(NONCE_BYTES);
    this.nonces.set(callee, nonce);
    return KNOCK.of({ caller: this.self, callee, nonce, padding: PADDING });
  }

  /** At most once for each knock, and only to someone who saw it. */
  answer(callee: Address, { nonce, cookie }: KnockChallenge): KnockProof | undefined {
    const expected = this.nonces.get(callee);
    if (!expected || !sameSecret(expected, nonce)) return undefined;
    this.nonces.delete(callee);
    const own = this.credentials.lookUp(this.self);
    if (typeof own === 'string') return undefined;
    const signature = this.credentials.keys.signing.sign(proofText(this.self, callee, cookie));
    return KNOCK_PROOF.of({ cookie, certificate: encodeCertificate(own), signature });
  }

  forget(callee: Address): void {
    this.nonces.delete(callee);
  }
}
