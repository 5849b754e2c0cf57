/** An authority on disk: a folder with its private key and its directory. */
import { randomBytes } from 'node:crypto';
import { existsSync, mkdirSync, rmdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { z } from 'zod';
import { BadInput, causeOf, codeOf, Failure } from '../../base/errors.ts';
import { Authority } from '../../core/crypto/authority.ts';
import type { Certificate } from '../../core/crypto/certificate.ts';
import { KEY_BYTES, signingKey } from '../../core/crypto/curves.ts';
import { sameBytes } from '../../core/crypto/symmetric.ts';
import { DIRECTORY_FILE, readDirectory, writeDirectory } from './directory-file.ts';
import { bytesField, KeyFile } from './files.ts';
import type { Grant } from './identity.ts';

const KEY_FILE = 'authority.key';
const LOCK_WAIT_MS = 10_000;

const keyFile = new KeyFile('authority', z.object({ secret: bytesField(KEY_BYTES) }));

export class AuthorityFolder {
  readonly keyPath: string;
  readonly directoryPath: string;

  constructor(private readonly folder: string) {
    this.keyPath = join(folder, KEY_FILE);
    this.directoryPath = join(folder, DIRECTORY_FILE);
  }

  create(): Authority {
    if (existsSync(this.keyPath) || existsSync(this.directoryPath)) {
      throw new BadInput(
        `${this.folder} already holds an authority, which is never overwritten; choose another folder`,
      );
    }
    try {
      mkdirSync(this.folder, { recursive: true });
    } catch (error) {
      throw new BadInput(`cannot make ${this.folder}: ${causeOf(error)}`);
    }
    const secret = randomBytes(KEY_BYTES);
    const authority = new Authority(signingKey(secret));
    keyFile.write(this.keyPath, { secret }, false);
    this.publish(authority);
    return authority;
  }

  open(): Authority {
    if (!existsSync(this.keyPath))
      throw new BadInput(`${this.folder} has no ${KEY_FILE}; make an authority with \`meshward ca init\``);
    const key = signingKey(keyFile.read(this.keyPath).secret);
    const directory = readDirectory(this.directoryPath);
    if (!sameBytes(key.publicKey, directory.authorityKey)) {
      throw new BadInput(`${this.keyPath} is damaged, or is not the key that signed ${this.directoryPath}`);
    }
    return new Authority(key, directory);
  }

  publish(authority: Authority): void {
    writeDirectory(this.directoryPath, authority);
  }

  grant(authority: Authority, certificate: Certificate): Grant {
    return { certificate, authority: authority.key.publicKey, directory: resolve(this.directoryPath) };
  }

  /** One change at a time, so that two commands cannot lose each other's. If `change` throws, nothing is published. */
  async update<T>(change: (authority: Authority) => T): Promise<T> {
    this.open();
    const lock = join(this.folder, 'lock');
    for (const giveUpAt = Date.now() + LOCK_WAIT_MS; !this.take(lock); await sleep(20)) {
      if (Date.now() > giveUpAt)
        throw new Failure(`another command is changing this authority; if none is, remove ${lock}`);
    }
    try {
      const authority = this.open();
      const result = change(authority);
      this.publish(authority);
      return result;
    } finally {
      rmdirSync(lock);
    }
  }

  private take(lock: string): boolean {
    try {
      mkdirSync(lock);
      return true;
    } catch (error) {
      if (codeOf(error) === 'EEXIST') return false;
      throw new BadInput(`cannot write in ${this.folder}: ${causeOf(error)}`);
    }
  }
}
