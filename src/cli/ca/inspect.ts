/** The commands that only read. They print nothing secret. */
import { dirname } from 'node:path';
import { formatAddress } from '../../base/address.ts';
import { Failure } from '../../base/errors.ts';
import { formatTable } from '../../base/formatting.ts';
import {
  authorityId,
  type Certificate,
  formatExpiry,
  originProblem,
  type Subject,
} from '../../core/crypto/certificate.ts';
import type { Directory } from '../../core/crypto/directory.ts';
import { hex } from '../../core/crypto/symmetric.ts';
import { directoryPath, readDirectory } from '../../runtime/authority/directory-file.ts';
import { kindOf } from '../../runtime/authority/files.ts';
import {
  certificateFile,
  checkRequest,
  directoryFor,
  type Grant,
  identityFile,
  readCertifiedIdentity,
  requestFile,
  subjectOf,
} from '../../runtime/authority/identity.ts';
import type { Command } from '../../runtime/usage/command.ts';

function subjectFacts({ address, signingKey, exchangeKey }: Subject) {
  return { address: formatAddress(address), signingKey: hex(signingKey), exchangeKey: hex(exchangeKey) };
}

function certificateFacts(certificate: Certificate) {
  const { serial, authority } = certificate;
  return { ...subjectFacts(certificate), authority: hex(authority), serial, expires: formatExpiry(certificate) };
}

function grantIn(path: string): Grant {
  return kindOf(path) === 'certificate' ? certificateFile.read(path) : readCertifiedIdentity(path);
}

function fileFacts(path: string): object {
  const kind = kindOf(path);
  if (kind === 'request') return { kind, ...subjectFacts(checkRequest(path, requestFile.read(path))) };
  const identity = kind === 'identity' ? identityFile.read(path) : undefined;
  if (identity && !identity.certificate) return { kind, ...subjectFacts(subjectOf(identity)), certificate: 'missing' };
  return { kind, ...certificateFacts(grantIn(path).certificate) };
}

function showDirectory(directory: Directory, json: boolean): string {
  const authority = hex(authorityId(directory.authorityKey));
  const certificates = [...directory.certificates.values()].map((certificate) => {
    const lapsed = directory.standingProblem(certificate, Date.now()) ? 'expired' : 'valid';
    return { ...certificateFacts(certificate), status: directory.revoked.has(certificate.serial) ? 'revoked' : lapsed };
  });
  if (json) return `${JSON.stringify({ kind: 'directory', authority, edition: directory.edition, certificates })}\n`;
  const rows = certificates.map(({ address, serial, expires, status }) => [address, String(serial), expires, status]);
  return `Authority ${authority}, edition ${directory.edition}\n${formatTable([['address', 'serial', 'expires', 'status'], ...rows], [0, 2, 3])}`;
}

export const show: Command = {
  name: 'show',
  describe: 'Show the public part of an authority, an identity, a request or a certificate',
  positionals: { '<path>': 'An authority’s folder, or a file' },
  flags: { json: { type: 'boolean', describe: 'Print it as JSON' } },
  examples: { 'meshward ca show ca': 'List whom the authority has certified' },
  handler(flags) {
    const given = directoryPath(String(flags.path));
    const path = kindOf(given) === 'authority' ? directoryPath(dirname(given)) : given;
    if (kindOf(path) === 'directory') {
      process.stdout.write(showDirectory(readDirectory(path), flags.json === true));
      return;
    }
    const facts = fileFacts(path);
    const rows = Object.entries(facts).map(([key, value]) => [key, String(value)]);
    process.stdout.write(flags.json ? `${JSON.stringify(facts)}\n` : formatTable(rows, [0, 1]));
  },
};

export const verify: Command = {
  name: 'verify',
  describe: 'Check that an identity or a certificate holds; exit status 1 if not',
  positionals: {
    '<folder>': 'The authority’s folder or directory; left out, the file’s own',
    '[file]': 'An identity or a certificate',
  },
  examples: { 'meshward ca verify ca a.id': 'Check a.id against the authority in the folder ca' },
  handler(flags) {
    const path = String(flags.file ?? flags.folder);
    const grant = grantIn(path);
    const { certificate } = grant;
    const directory =
      flags.file === undefined
        ? readDirectory(directoryFor(path, grant), grant.authority)
        : readDirectory(directoryPath(String(flags.folder)));
    const listed = directory.lookUp(certificate.address, Date.now());
    const problem =
      originProblem(certificate, directory.authorityKey) ??
      directory.standingProblem(certificate, Date.now()) ??
      (typeof listed === 'string' ? listed : undefined);
    if (problem) throw new Failure(`${path}: ${problem}`);
    process.stdout.write(
      `${path}: the certificate of ${formatAddress(certificate.address)} is valid until ${formatExpiry(certificate)}\n`,
    );
  },
};
