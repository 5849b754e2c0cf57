/** A certificate: an authority's signed word that an address has these keys, until a date. */
import { type Address, formatAddress } from '../../base/address.ts';
import { pack, unpack } from '../wire/fields.ts';
import { address, bytes, type PartOf, payload, uint } from '../wire/layout.ts';
import { KEY_BYTES, SIGNATURE_BYTES, type SigningKey, verifier } from './curves.ts';
import { hash, hex, sameBytes, withPurpose } from './symmetric.ts';

const VERSION = 1;
const ID_BYTES = 8;

const CERTIFICATE = payload(0, 'CERTIFICATE', 'Binds an address to its keys', {
  version: uint(8, 'Of this layout'),
  authority: bytes(ID_BYTES, 'The start of the SHA-256 of the authority’s key'),
  serial: uint(32, 'Names it in a revocation'),
  address: address('The node'),
  expires: uint(32, 'Seconds since 1970'),
  signingKey: bytes(KEY_BYTES, 'Ed25519'),
  exchangeKey: bytes(KEY_BYTES, 'X25519'),
  signature: bytes(SIGNATURE_BYTES, 'The authority’s, over all that comes before'),
});

export type Certificate = PartOf<typeof CERTIFICATE>;
export type PublicKeys = Pick<Certificate, 'signingKey' | 'exchangeKey'>;
export type Subject = PublicKeys & { readonly address: Address };

export const CERTIFICATE_BYTES = 1 + ID_BYTES + 12 + 2 * KEY_BYTES + SIGNATURE_BYTES;
export const LAST_EXPIRY = 2 ** 32 - 1;

export function authorityId(authorityKey: Uint8Array): Uint8Array {
  return hash(authorityKey).subarray(0, ID_BYTES);
}

export function encodeCertificate(certificate: Certificate): Uint8Array {
  return pack(CERTIFICATE, certificate);
}

export function decodeCertificate(encoded: Uint8Array): Certificate | undefined {
  return encoded[0] === VERSION ? unpack(CERTIFICATE, encoded) : undefined;
}

function signedPart(certificate: Certificate): Uint8Array {
  return withPurpose('certificate 1', encodeCertificate(certificate).subarray(0, -SIGNATURE_BYTES));
}

export function certify(authority: SigningKey, subject: Subject, serial: number, expires: number): Certificate {
  const { address, signingKey, exchangeKey } = subject;
  const unsigned = CERTIFICATE.of({
    version: VERSION,
    authority: authorityId(authority.publicKey),
    serial,
    address,
    expires,
    signingKey,
    exchangeKey,
    signature: new Uint8Array(SIGNATURE_BYTES),
  });
  return { ...unsigned, signature: authority.sign(signedPart(unsigned)) };
}

export function formatExpiry({ expires }: Certificate): string {
  return new Date(expires * 1000).toISOString().replace('.000', '');
}

/** Why this authority did not issue it, if it did not. */
export function originProblem(certificate: Certificate, authorityKey: Uint8Array): string | undefined {
  const whose = `the certificate of ${formatAddress(certificate.address)}`;
  const expected = authorityId(authorityKey);
  if (!sameBytes(certificate.authority, expected)) {
    return `${whose} is foreign: it comes from the authority ${hex(certificate.authority)}, not from ${hex(expected)}`;
  }
  return verifier(authorityKey)(signedPart(certificate), certificate.signature)
    ? undefined
    : `${whose} is damaged or forged: its signature is wrong`;
}
