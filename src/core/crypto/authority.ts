/** A certificate authority, in memory. */
import { type Certificate, certify, type Subject } from './certificate.ts';
import type { SigningKey } from './curves.ts';
import { Directory } from './directory.ts';

export class Authority {
  constructor(
    readonly key: SigningKey,
    readonly directory = new Directory(key.publicKey),
  ) {}

  /** An address has one certificate, so an earlier one is revoked. `expires` is in seconds since 1970. */
  issue(subject: Subject, expires: number): Certificate {
    const { directory } = this;
    const earlier = directory.certificates.get(subject.address);
    if (earlier) directory.revoked.add(earlier.serial);
    const certificate = certify(this.key, subject, ++directory.edition, expires);
    directory.certificates.set(subject.address, certificate);
    return certificate;
  }

  revoke({ serial }: Certificate): void {
    this.directory.revoked.add(serial);
    this.directory.edition++;
  }
}
