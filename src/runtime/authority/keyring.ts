/** A running node's credentials: its identity, and the directory, if it has one, as it changes on disk. */
import { type Stats, statSync } from 'node:fs';
import { type Address, formatAddress } from '../../base/address.ts';
import { BadInput, causeOf } from '../../base/errors.ts';
import { type Certificate, originProblem } from '../../core/crypto/certificate.ts';
import { type Credentials, type Keys, keysOf, publicKeysOf, verifyAs } from '../../core/crypto/credentials.ts';
import { Directory } from '../../core/crypto/directory.ts';
import { DIRECTORY_FILE, directoryPath, readDirectory } from './directory-file.ts';
import { certifies, findDirectory, type Grant, readCertifiedIdentity } from './identity.ts';

export class Keyring implements Credentials {
  readonly address: Address;
  readonly keys: Keys;
  readonly verify = verifyAs;
  private readonly grant: Grant;
  /** It is empty until a directory file is found. */
  private directory: Directory;
  /** The inode, size and change time of the directory file that was last read. */
  private stamp: string | undefined;

  /** Throws unless the node's own certificate holds. */
  constructor(
    private readonly identityPath: string,
    private readonly givenDirectory?: string,
  ) {
    const { address, secret, ...grant } = readCertifiedIdentity(identityPath);
    this.address = address;
    this.keys = keysOf(secret);
    this.grant = grant;
    this.directory = new Directory(grant.authority);
    this.refresh();
    const problem = this.ownProblem();
    if (problem) throw new BadInput(`${identityPath}: ${problem}`);
  }

  /** The directory's edition, or 0 if the node has no directory. */
  get edition(): number {
    return this.directory.edition;
  }

  get hasDirectory(): boolean {
    return this.directory.edition > 0;
  }

  /** Throws unless there is a directory that lists this node, for a defense that finds certificates there. */
  requireDirectory(): void {
    const { identityPath, givenDirectory } = this;
    if (!this.hasDirectory) {
      const remedy =
        givenDirectory === undefined
          ? `copy its ${DIRECTORY_FILE} into the same folder`
          : `there is none at ${givenDirectory}`;
      throw new BadInput(`${identityPath}: the authority’s directory is missing, and this defense needs it; ${remedy}`);
    }
    const listed = this.directory.lookUp(this.address, Date.now());
    if (typeof listed === 'string') throw new BadInput(`${identityPath}: ${listed}`);
  }

  /** A serial number is the edition that first listed it, so an earlier directory has nothing to say of this node. */
  lookUp(address: Address): Certificate | string {
    const { certificate } = this.grant;
    if (address === this.address && this.directory.edition < certificate.serial)
      return this.standingProblem(certificate) ?? certificate;
    return this.directory.lookUp(address, Date.now());
  }

  originProblem(certificate: Certificate): string | undefined {
    return originProblem(certificate, this.directory.authorityKey);
  }

  standingProblem(certificate: Certificate): string | undefined {
    return this.directory.standingProblem(certificate, Date.now());
  }

  /** Why other nodes would refuse this node's certificate, if they would. A renewal in the directory counts too. */
  ownProblem(): string | undefined {
    const { address, keys } = this;
    const current = this.lookUp(address);
    if (typeof current === 'string') return current;
    if (certifies(current, { address, ...publicKeysOf(keys) })) return undefined;
    return `the certificate of ${formatAddress(address)} is revoked: the directory has one with other keys`;
  }

  /**
   * Takes a first or a newer directory, if there is one. A bad file throws, once, and changes nothing.
   * With `insist`, a file that looks unchanged is read too, and one that has gone is an error.
   */
  refresh(insist = false): boolean {
    const file = this.findFile();
    if (!file) {
      if (insist && this.hasDirectory) throw new BadInput(`${this.givenDirectory ?? DIRECTORY_FILE} has gone`);
      return false;
    }
    const { path, status } = file;
    // The time of change moves with a `chmod` too, which may have made the file readable.
    const stamp = `${status.ino} ${status.size} ${status.ctimeMs}`;
    if (stamp === this.stamp && !insist) return false;
    this.stamp = stamp;
    const [directory, { edition }] = [readDirectory(path, this.directory.authorityKey), this];
    if (directory.edition < edition)
      throw new BadInput(`${path} is edition ${directory.edition}, older than the ${edition} in use`);
    this.directory = directory;
    return directory.edition > edition;
  }

  private findFile(): { path: string; status: Stats } | undefined {
    const { givenDirectory } = this;
    try {
      const path =
        givenDirectory === undefined ? findDirectory(this.identityPath, this.grant) : directoryPath(givenDirectory);
      const status = path === undefined ? undefined : statSync(path, { throwIfNoEntry: false });
      return path === undefined || !status ? undefined : { path, status };
    } catch (error) {
      throw new BadInput(`${givenDirectory ?? DIRECTORY_FILE}: cannot read it: ${causeOf(error)}`);
    }
  }
}
