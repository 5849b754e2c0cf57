/** A certificate as it crosses the network. Only the one that the authority signed may hold. */
import assert from 'node:assert';
import {
  decodeCertificate,
  encodeCertificate,
  formatExpiry,
  originProblem,
} from '../../src/core/crypto/certificate.ts';
import { certificateFile } from '../../src/runtime/authority/identity.ts';

const { certificate: genuine, authority } = certificateFile.read('test/samples/authority-1/b.cert');
const GENUINE = Buffer.from(encodeCertificate(genuine));

export const seeds = () => [GENUINE];

export function run(bytes) {
  const certificate = decodeCertificate(bytes);
  if (!certificate) return false;
  assert(bytes.equals(encodeCertificate(certificate)));
  formatExpiry(certificate);
  assert.equal(originProblem(certificate, authority) === undefined, bytes.equals(GENUINE));
  return true;
}
