/** What a node needs to prove who it is, and to know who others are. */
import type { Address } from '../../base/address.ts';
import type { Certificate, PublicKeys } from './certificate.ts';
import {
  type ExchangeKey,
  exchangeKey,
  KEY_BYTES,
  type SigningKey,
  signingKey,
  type Verifier,
  verifier,
} from './curves.ts';

/** An Ed25519 secret, then an X25519 one. */
export const SECRET_BYTES = 2 * KEY_BYTES;

export interface Keys {
  readonly signing: SigningKey;
  readonly exchange: ExchangeKey;
}

export interface Credentials {
  readonly keys: Keys;
  /** The certificate that holds for an address now, or why there is none. */
  lookUp(address: Address): Certificate | string;
  /** For a certificate that came in a frame: why the authority did not issue it, if it did not. That costs a signature check. */
  originProblem(certificate: Certificate): string | undefined;
  /** Why it has ceased to hold, if it has. */
  standingProblem(certificate: Certificate): string | undefined;
  verify(signer: Certificate, message: Uint8Array, signature: Uint8Array): boolean;
}

/** The certificate that holds for an address now, for a caller that needs no reason why there is none. */
export function currentCertificate(credentials: Credentials, address: Address): Certificate | undefined {
  const found = credentials.lookUp(address);
  return typeof found === 'string' ? undefined : found;
}

export function keysOf(secret: Uint8Array): Keys {
  return { signing: signingKey(secret.subarray(0, KEY_BYTES)), exchange: exchangeKey(secret.subarray(KEY_BYTES)) };
}

export function publicKeysOf({ signing, exchange }: Keys): PublicKeys {
  return { signingKey: signing.publicKey, exchangeKey: exchange.publicKey };
}

const verifiers = new WeakMap<Certificate, Verifier>();

export const verifyAs: Credentials['verify'] = (signer, message, signature) => {
  if (!verifiers.has(signer)) verifiers.set(signer, verifier(signer.signingKey));
  return (verifiers.get(signer) as Verifier)(message, signature);
};
