/** A node's files: its identity, which is secret, and the request and the certificate by which it can get one certified. */
import { randomBytes } from 'node:crypto';
import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { z } from 'zod';
import { type Address, formatAddress } from '../../base/address.ts';
import { BadInput } from '../../base/errors.ts';
import { type Certificate, originProblem, type Subject } from '../../core/crypto/certificate.ts';
import { keysOf, publicKeysOf, SECRET_BYTES } from '../../core/crypto/credentials.ts';
import { isSoundExchangeKey, KEY_BYTES, SIGNATURE_BYTES, verifier } from '../../core/crypto/curves.ts';
import { sameBytes, withPurpose } from '../../core/crypto/symmetric.ts';
import { DIRECTORY_FILE } from './directory-file.ts';
import { addressField, bytesField, certificateField, KeyFile } from './files.ts';

/** What an authority hands back: the certificate, its own public key, and where its directory was. */
const grant = z.object({ certificate: certificateField, authority: bytesField(KEY_BYTES), directory: z.string() });
const identity = z.object({ address: addressField, secret: bytesField(SECRET_BYTES), ...grant.partial().shape });
const request = z.object({
  address: addressField,
  signingKey: bytesField(KEY_BYTES),
  exchangeKey: bytesField(KEY_BYTES),
  signature: bytesField(SIGNATURE_BYTES),
});

export type Grant = z.output<typeof grant>;
export type Identity = z.output<typeof identity>;
export type CertificateRequest = z.output<typeof request>;

export const certificateFile = new KeyFile('certificate', grant);
export const identityFile = new KeyFile('identity', identity);
export const requestFile = new KeyFile('request', request);

export function newIdentity(address: Address): Identity {
  return { address, secret: randomBytes(SECRET_BYTES) };
}

export function subjectOf({ address, secret }: Identity): Subject {
  return { address, ...publicKeysOf(keysOf(secret)) };
}

const requestText = ({ address, signingKey, exchangeKey }: Subject) =>
  withPurpose('request 1', address, signingKey, exchangeKey);

/** The public keys, signed to prove that the requester has the private ones. */
export function requestFor(identity: Identity): CertificateRequest {
  const subject = subjectOf(identity);
  return { ...subject, signature: keysOf(identity.secret).signing.sign(requestText(subject)) };
}

export function checkRequest(label: string, request: CertificateRequest): Subject {
  if (!verifier(request.signingKey)(requestText(request), request.signature)) {
    throw new BadInput(`${label} is damaged or forged: its signature is wrong`);
  }
  if (!isSoundExchangeKey(request.exchangeKey))
    throw new BadInput(`${label} has a key of low order, which would keep nothing secret`);
  return request;
}

export function certifies(certificate: Certificate, { address, signingKey, exchangeKey }: Subject): boolean {
  return (
    certificate.address === address &&
    sameBytes(certificate.signingKey, signingKey) &&
    sameBytes(certificate.exchangeKey, exchangeKey)
  );
}

/** An identity whose parts fit together. Whether its certificate still holds is for the directory to say. */
export function readCertifiedIdentity(path: string): Identity & Grant {
  const identity = identityFile.read(path);
  const { certificate, authority, directory } = identity;
  if (!certificate || !authority || directory === undefined) {
    throw new BadInput(
      `${path}: the certificate of ${formatAddress(identity.address)} is missing; add it with \`meshward ca accept\``,
    );
  }
  const problem = originProblem(certificate, authority);
  if (problem) throw new BadInput(`${path}: ${problem}`);
  if (!certifies(certificate, subjectOf(identity)))
    throw new BadInput(`${path} is damaged: its address or private key is not the one in its certificate`);
  return { ...identity, certificate, authority, directory };
}

/** Where the directory was when the certificate was issued, or else beside the file, as on another machine. */
export function findDirectory(path: string, { directory }: Grant): string | undefined {
  return [directory, join(dirname(path), DIRECTORY_FILE)].find((candidate) => existsSync(candidate));
}

export function directoryFor(path: string, grant: Grant): string {
  const found = findDirectory(path, grant);
  if (found) return found;
  throw new BadInput(`${path}: the authority’s directory is missing; copy its ${DIRECTORY_FILE} into the same folder`);
}
