/** The Compose network's authority. Its key lives in the conductor's memory alone. */
import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import type { Address } from '../../base/address.ts';
import { BadInput } from '../../base/errors.ts';
import { Authority } from '../../core/crypto/authority.ts';
import { LAST_EXPIRY } from '../../core/crypto/certificate.ts';
import { KEY_BYTES, signingKey } from '../../core/crypto/curves.ts';
import { DIRECTORY_FILE, writeDirectory } from '../../runtime/authority/directory-file.ts';
import { certificateFile, checkRequest, requestFile } from '../../runtime/authority/identity.ts';
import { SHARED_FOLDER } from './protocol.ts';

export class ComposeAuthority {
  private readonly authority = new Authority(signingKey(randomBytes(KEY_BYTES)));

  /** Takes the content of a request file, and returns that of a certificate file. */
  certify(address: Address, request: string): string {
    const { authority } = this;
    const subject = checkRequest('the request', requestFile.decode('the request', request));
    if (subject.address !== address) throw new BadInput('a container is certified for its own address only');
    const certificate = authority.issue(subject, LAST_EXPIRY);
    const directory = join(SHARED_FOLDER, DIRECTORY_FILE);
    writeDirectory(directory, authority);
    return certificateFile.encode({ certificate, authority: authority.key.publicKey, directory });
  }
}
