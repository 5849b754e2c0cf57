import { copyFileSync, existsSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { BadInput } from '../../../src/base/errors.ts';
import { LAST_EXPIRY, originProblem } from '../../../src/core/crypto/certificate.ts';
import { keysOf } from '../../../src/core/crypto/credentials.ts';
import { withPurpose } from '../../../src/core/crypto/symmetric.ts';
import { readDirectory } from '../../../src/runtime/authority/directory-file.ts';
import { AuthorityFolder } from '../../../src/runtime/authority/folder.ts';
import {
  certificateFile,
  checkRequest,
  identityFile,
  newIdentity,
  requestFile,
  requestFor,
  subjectOf,
} from '../../../src/runtime/authority/identity.ts';
import { Keyring } from '../../../src/runtime/authority/keyring.ts';
import { addressOf } from '../../../src/testbed/scenario/plan.ts';
import { writeFiles } from '../../support/files.js';

const [A, B] = [addressOf(0), addressOf(1)];

/** An authority on disk, and the identity of A. */
function setUp(expires = LAST_EXPIRY) {
  const folder = dirname(writeFiles({ note: '' }));
  const home = new AuthorityFolder(join(folder, 'ca'));
  const authority = home.create();
  const identity = newIdentity(A);
  const path = join(folder, 'a.id');
  identityFile.write(
    path,
    { ...identity, ...home.grant(authority, authority.issue(subjectOf(identity), expires)) },
    false,
  );
  home.publish(authority);
  return { home, authority, path };
}

afterEach(() => vi.useRealTimers());

test('the files of format version 1 are read whole', () => {
  const sample = (name) => join('test/samples/authority-1', name);
  const authority = new AuthorityFolder(sample('')).open();
  expect([...authority.directory.revoked]).toEqual([2]);
  expect(new Keyring(sample('a.id')).lookUp(B)).toMatch(/revoked/);
  expect(checkRequest('sample', requestFile.read(sample('b.id.request'))).address).toBe(B);
  expect(originProblem(certificateFile.read(sample('b.cert')).certificate, authority.key.publicKey)).toBeUndefined();
});

describe('a node does not start, and is told why, if its certificate is', () => {
  test('missing', () => {
    const { path } = setUp();
    identityFile.write(path, newIdentity(A), true);
    expect(() => new Keyring(path)).toThrow(/certificate of 10.77.0.1 is missing/);
  });

  test('expired', () =>
    expect(() => new Keyring(setUp(1_000_000_000).path)).toThrow(/expired at 2001-09-09T01:46:40Z/));

  test('revoked', () => {
    const { home, authority, path } = setUp();
    authority.revoke(authority.directory.certificates.get(A));
    home.publish(authority);
    expect(() => new Keyring(path)).toThrow(/is revoked/);
  });

  test('replaced by one with other keys', () => {
    const { home, authority, path } = setUp();
    authority.issue(subjectOf(newIdentity(A)), LAST_EXPIRY);
    home.publish(authority);
    expect(() => new Keyring(path)).toThrow(/revoked: the directory has one with other keys/);
  });

  test('foreign', () => expect(() => new Keyring(setUp().path, setUp().home.directoryPath)).toThrow(/foreign/));
});

test('no damage to an identity changes its keys unnoticed, and no message quotes the secret', () => {
  const { path } = setUp();
  const whole = readFileSync(path, 'utf8');
  const { secret } = JSON.parse(whole);
  const before = new Keyring(path);
  const damaged = [...whole].flatMap((character, at) =>
    at % 3 ? [] : [whole.slice(0, at), whole.slice(0, at) + (character === 'B' ? 'C' : 'B') + whole.slice(at + 1)],
  );
  let refusals = 0;
  for (const content of damaged) {
    writeFileSync(path, content);
    try {
      const { address, keys } = new Keyring(path);
      expect([address, keys.signing.publicKey, keys.exchange.publicKey]).toEqual([
        A,
        before.keys.signing.publicKey,
        before.keys.exchange.publicKey,
      ]);
    } catch (error) {
      expect(error).toBeInstanceOf(BadInput);
      expect(error.message).toMatch(/damaged|foreign|missing/);
      for (let at = 0; at < 80; at += 4) expect(error.message).not.toContain(secret.slice(at, at + 8));
      refusals++;
    }
  }
  expect(refusals).toBeGreaterThan(0.95 * damaged.length);
});

test('a directory from which a revocation was removed is refused', () => {
  const { home, authority } = setUp();
  authority.revoke(authority.directory.certificates.get(A));
  home.publish(authority);
  writeFileSync(home.directoryPath, JSON.stringify({ ...JSON.parse(readFileSync(home.directoryPath)), revoked: [] }));
  expect(() => readDirectory(home.directoryPath)).toThrow(/its signature is wrong/);
});

test('a running node takes a newer directory, and keeps it against an older one', () => {
  const { home, authority, path } = setUp();
  const keyring = new Keyring(path);
  const certificate = authority.issue(subjectOf(newIdentity(B)), LAST_EXPIRY);
  home.publish(authority);
  copyFileSync(home.directoryPath, `${path}.old`);
  expect([keyring.lookUp(B), keyring.refresh(), keyring.lookUp(B).serial]).toEqual([
    expect.stringMatching(/missing/),
    true,
    2,
  ]);
  authority.revoke(certificate);
  home.publish(authority);
  keyring.refresh();
  copyFileSync(`${path}.old`, home.directoryPath);
  expect(() => keyring.refresh()).toThrow(/older/);
  expect(keyring.lookUp(B)).toMatch(/revoked/);
});

test('a certificate expires while its node runs', () => {
  const expires = Math.floor(Date.now() / 1000) + 3600;
  const keyring = new Keyring(setUp(expires).path);
  vi.useFakeTimers({ now: expires * 1000 });
  expect(keyring.ownProblem()).toMatch(/expired/);
});

test('the authority signs no key of low order, and no request that was changed', () => {
  const identity = newIdentity(A);
  const request = requestFor(identity);
  expect(() => checkRequest('r', { ...request, address: B })).toThrow(/signature is wrong/);
  const exchangeKey = Buffer.alloc(32);
  const signature = keysOf(identity.secret).signing.sign(withPurpose('request 1', A, request.signingKey, exchangeKey));
  expect(() => checkRequest('r', { ...request, exchangeKey, signature })).toThrow(/low order/);
});

test('a file of a later version, or of another kind, is named as such', () => {
  const { home, path } = setUp();
  expect(() => new Keyring(home.keyPath)).toThrow(/is an authority’s private key, but an identity is needed/);
  writeFileSync(path, readFileSync(path, 'utf8').replace('"version": 1', '"version": 2'));
  expect(() => new Keyring(path)).toThrow(/has version 2/);
});

describe('without the directory', () => {
  function alone(expires) {
    const { home, authority, path } = setUp(expires);
    renameSync(home.directoryPath, `${path}.away`);
    return { home, authority, path };
  }

  test('a node knows its own certificate, and can tell its authority’s from others', () => {
    const { authority, path } = alone();
    const keyring = new Keyring(path);
    const certify = (by) => by.issue(subjectOf(newIdentity(B)), LAST_EXPIRY);
    expect([keyring.hasDirectory, keyring.refresh(), keyring.lookUp(A).address]).toEqual([false, false, A]);
    expect(keyring.originProblem(certify(authority))).toBeUndefined();
    expect(keyring.originProblem(certify(setUp().authority))).toMatch(/foreign/);
  });

  test('an expired node does not start', () => expect(() => new Keyring(alone(1).path)).toThrow(/expired/));

  test('a defense that needs it is told what to do', () => {
    const { path } = alone();
    expect(() => new Keyring(path).requireDirectory()).toThrow(/directory is missing.*copy its directory.json/);
    expect(() => new Keyring(path, `${path}.typo`).requireDirectory()).toThrow(/there is none at .*typo/);
  });

  test.each(['where it was', 'beside the identity', 'where it was asked for'])(
    'one that appears %s is followed',
    (place) => {
      const { home, authority, path } = alone();
      const given = place === 'where it was asked for' ? `${path}.given` : undefined;
      const keyring = new Keyring(path, given);
      authority.revoke(keyring.lookUp(A));
      home.publish(authority);
      if (place !== 'where it was') renameSync(home.directoryPath, given ?? join(dirname(path), 'directory.json'));
      expect([keyring.refresh(), keyring.ownProblem()]).toEqual([true, expect.stringMatching(/revoked/)]);
      const [file] = [home.directoryPath, given, join(dirname(path), 'directory.json')].filter(existsSync);
      renameSync(file, `${path}.gone`);
      expect([keyring.refresh(), keyring.ownProblem()]).toEqual([false, expect.stringMatching(/revoked/)]);
    },
  );
});

test('a directory from before a node’s certificate serves for revocations, but not for a defense that needs it', () => {
  const { home, authority, path } = setUp();
  const identity = newIdentity(B);
  identityFile.write(
    path,
    { ...identity, ...home.grant(authority, authority.issue(subjectOf(identity), LAST_EXPIRY)) },
    true,
  );
  const keyring = new Keyring(path);
  expect(keyring.lookUp(B).serial).toBe(2);
  expect(() => keyring.requireDirectory()).toThrow(/10.77.0.2 is missing from the authority’s directory/);
});
