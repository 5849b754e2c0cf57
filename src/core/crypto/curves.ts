/**
 * Ed25519 (RFC 8032) and X25519 (RFC 7748), on raw 32-byte keys.
 *
 * `noble` is the reference. `native` is the same functions on node:crypto, and the one in use, because a discovery
 * spends nearly all its time here (bench/crypto.js). A test holds the two to the same answers.
 */
import { createPrivateKey, createPublicKey, diffieHellman, type KeyObject, sign, verify } from 'node:crypto';
import { ed25519, x25519 } from '@noble/curves/ed25519.js';

export const KEY_BYTES = 32;
export const SIGNATURE_BYTES = 64;

/** Secrets stay inside these closures, so that no log or result can print one. */
export interface SigningKey {
  readonly publicKey: Uint8Array;
  sign(message: Uint8Array): Uint8Array;
}

export interface ExchangeKey {
  readonly publicKey: Uint8Array;
  /** Nothing if the other key has low order, which would make the secret one that anybody knows. */
  agree(publicKey: Uint8Array): Uint8Array | undefined;
}

/** Never throws. Under a key that is no point, or has low order, nothing verifies. */
export type Verifier = (message: Uint8Array, signature: Uint8Array) => boolean;

export interface Curves {
  signingKey(secret: Uint8Array): SigningKey;
  exchangeKey(secret: Uint8Array): ExchangeKey;
  verifier(publicKey: Uint8Array): Verifier;
}

function orNothing<T>(attempt: () => T): T | undefined {
  try {
    return attempt();
  } catch {
    return undefined;
  }
}

export const noble: Curves = {
  signingKey: (secret) => ({
    publicKey: ed25519.getPublicKey(secret),
    sign: (message) => ed25519.sign(message, secret),
  }),
  exchangeKey: (secret) => ({
    publicKey: x25519.getPublicKey(secret),
    agree: (publicKey) => orNothing(() => x25519.getSharedSecret(secret, publicKey)),
  }),
  // By ZIP-215, the default, the identity key would accept a trivial signature.
  verifier: (publicKey) => (message, signature) =>
    orNothing(() => ed25519.verify(signature, message, publicKey, { zip215: false })) ?? false,
};

const base64url = (bytes: Uint8Array): string => Buffer.from(bytes).toString('base64url');

/** RFC 8410: what stands in front of the secret in a PKCS #8 key. */
const PKCS8 = { Ed25519: '302e020100300506032b657004220420', X25519: '302e020100300506032b656e04220420' };
type Curve = keyof typeof PKCS8;

function fromPkcs8(crv: Curve, secret: Uint8Array): KeyObject {
  return createPrivateKey({
    format: 'der',
    type: 'pkcs8',
    key: Buffer.concat([Buffer.from(PKCS8[crv], 'hex'), secret]),
  });
}

function fromJwk(crv: Curve, secret: Uint8Array): KeyObject {
  return createPrivateKey({ format: 'jwk', key: { kty: 'OKP', crv, d: base64url(secret), x: '' } });
}

/** Node.js 20 reads PKCS #8 ten times slower than a JSON Web Key. 24 reads it fast, and refuses a JWK without `x`. */
const load = orNothing(() => fromJwk('X25519', new Uint8Array(KEY_BYTES))) ? fromJwk : fromPkcs8;

function privateKeyOf(crv: Curve, secret: Uint8Array): { key: KeyObject; publicKey: Uint8Array } {
  const key = load(crv, secret);
  return { key, publicKey: Buffer.from(key.export({ format: 'jwk' }).x as string, 'base64url') };
}

function publicKeyOf(crv: Curve, publicKey: Uint8Array): KeyObject {
  return createPublicKey({ format: 'jwk', key: { kty: 'OKP', crv, x: base64url(publicKey) } });
}

export const native: Curves = {
  signingKey(secret) {
    const { key, publicKey } = privateKeyOf('Ed25519', secret);
    return { publicKey, sign: (message) => sign(null, message, key) };
  },
  exchangeKey(secret) {
    const { key: privateKey, publicKey } = privateKeyOf('X25519', secret);
    return {
      publicKey,
      agree: (other) => orNothing(() => diffieHellman({ privateKey, publicKey: publicKeyOf('X25519', other) })),
    };
  },
  verifier(publicKey) {
    // OpenSSL takes keys of low order.
    if (!isSoundSigningKey(publicKey)) return () => false;
    const key = publicKeyOf('Ed25519', publicKey);
    return (message, signature) => verify(null, message, key, signature);
  },
};

function isSoundSigningKey(publicKey: Uint8Array): boolean {
  return orNothing(() => !ed25519.Point.fromBytes(publicKey, false).isSmallOrder()) ?? false;
}

export function isSoundExchangeKey(publicKey: Uint8Array): boolean {
  return exchangeKey(new Uint8Array(KEY_BYTES)).agree(publicKey) !== undefined;
}

export const { signingKey, exchangeKey, verifier } = native;
