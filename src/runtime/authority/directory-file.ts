/** The directory, as the file that nodes are given. The authority signs all of it, so any channel may carry it. */
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { BadInput } from '../../base/errors.ts';
import type { Authority } from '../../core/crypto/authority.ts';
import { authorityId, encodeCertificate } from '../../core/crypto/certificate.ts';
import { KEY_BYTES, SIGNATURE_BYTES, verifier } from '../../core/crypto/curves.ts';
import { Directory } from '../../core/crypto/directory.ts';
import { hex, sameBytes, withPurpose } from '../../core/crypto/symmetric.ts';
import { bytesField, certificateField, KeyFile } from './files.ts';

export const DIRECTORY_FILE = 'directory.json';

const schema = z.object({
  authority: bytesField(KEY_BYTES),
  edition: z.uint32(),
  certificates: z.array(certificateField),
  revoked: z.array(z.uint32()),
  signature: bytesField(SIGNATURE_BYTES),
});
const file = new KeyFile('directory', schema);

function signedPart({ edition, certificates, revoked }: Omit<z.output<typeof schema>, 'signature'>): Uint8Array {
  const serials = Buffer.alloc(4 * revoked.length);
  for (const [index, serial] of revoked.entries()) serials.writeUInt32BE(serial, 4 * index);
  return withPurpose(
    'directory 1',
    edition,
    certificates.length,
    Buffer.concat(certificates.map(encodeCertificate)),
    serials,
  );
}

/** The file itself, or the one in an authority's folder. */
export function directoryPath(path: string): string {
  return statSync(path, { throwIfNoEntry: false })?.isDirectory() ? join(path, DIRECTORY_FILE) : path;
}

/** `trusted` is the key of the authority that must have signed it. Without it, any authority is accepted. */
export function readDirectory(path: string, trusted?: Uint8Array): Directory {
  const content = file.read(path);
  const { authority, edition, certificates, revoked, signature } = content;
  if (!verifier(authority)(signedPart(content), signature))
    throw new BadInput(`${path} is damaged or forged: its signature is wrong`);
  if (trusted && !sameBytes(authority, trusted)) {
    throw new BadInput(
      `${path} is foreign: it comes from the authority ${hex(authorityId(authority))}, not from ${hex(authorityId(trusted))}`,
    );
  }
  return new Directory(authority, edition, certificates, revoked);
}

export function writeDirectory(path: string, { key, directory }: Authority): void {
  const { edition, certificates, revoked } = directory;
  const content = {
    authority: key.publicKey,
    edition,
    certificates: [...certificates.values()],
    revoked: [...revoked],
  };
  file.write(path, { ...content, signature: key.sign(signedPart(content)) }, true);
}
