/** The files of an authority and of its nodes. */
import assert from 'node:assert';
import { copyFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { DIRECTORY_FILE, readDirectory } from '../../src/runtime/authority/directory-file.ts';
import { kindOf } from '../../src/runtime/authority/files.ts';
import { AuthorityFolder } from '../../src/runtime/authority/folder.ts';
import {
  certificateFile,
  checkRequest,
  identityFile,
  readCertifiedIdentity,
  requestFile,
} from '../../src/runtime/authority/identity.ts';
import { filesIn, fromFile } from '../files.js';

const SAMPLES = 'test/samples/authority-1';

function roundTrip(file, path) {
  const value = file.read(path);
  assert.deepEqual(file.decode(path, file.encode(value)), value);
  return value;
}

const READERS = {
  authority(path) {
    copyFileSync(join(SAMPLES, DIRECTORY_FILE), join(dirname(path), DIRECTORY_FILE));
    new AuthorityFolder(dirname(path)).open();
  },
  directory: (path) => readDirectory(path),
  identity: (path) => roundTrip(identityFile, path) && readCertifiedIdentity(path),
  request: (path) => checkRequest(path, roundTrip(requestFile, path)),
  certificate: (path) => roundTrip(certificateFile, path),
};

export const seeds = () => filesIn(SAMPLES);
export const run = fromFile((path) => READERS[kindOf(path)](path), 'authority.key');
