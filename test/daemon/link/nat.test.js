import { randomBytes } from 'node:crypto';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Callee } from '../../../daemon/link/nat/callee.ts';
import { Caller } from '../../../daemon/link/nat/caller.ts';
import { Peers } from '../../../daemon/link/peers.ts';
import { parseAddress } from '../../../src/base/address.ts';
import { Authority } from '../../../src/core/crypto/authority.ts';
import { encodeCertificate, LAST_EXPIRY, originProblem } from '../../../src/core/crypto/certificate.ts';
import { keysOf, publicKeysOf, verifyAs } from '../../../src/core/crypto/credentials.ts';
import { signingKey } from '../../../src/core/crypto/curves.ts';
import { propertySettings } from '../../support/random-networks.js';

const [PUBLIC, HIDDEN, OTHER] = [1, 2, 3].map((n) => parseAddress(`10.77.0.${n}`));
const [HOME, MOVED, THIEF] = [
  { host: '192.0.2.1', port: 1000 },
  { host: '192.0.2.1', port: 1001 },
  { host: '192.0.2.66', port: 1000 },
];

function enrol(authority, address) {
  const [keys, { directory }] = [keysOf(randomBytes(64)), authority];
  authority.issue({ address, ...publicKeysOf(keys) }, LAST_EXPIRY);
  return {
    keys,
    verify: verifyAs,
    lookUp: (whom) => directory.lookUp(whom, 0),
    originProblem: (certificate) => originProblem(certificate, directory.authorityKey),
    standingProblem: (certificate) => directory.standingProblem(certificate, 0),
  };
}

function scene() {
  const authority = new Authority(signingKey(randomBytes(32)));
  const [clock, peers, refusals] = [{ now: 0 }, new Peers(), []];
  const listener = { moved() {}, refused: (text) => refusals.push(text) };
  const callee = new Callee(PUBLIC, enrol(authority, PUBLIC), peers, clock, listener);
  callee.list(new Set([HIDDEN, OTHER]));
  const [hidden, other] = [HIDDEN, OTHER].map((address) => new Caller(address, enrol(authority, address)));
  function prove(from, caller = hidden) {
    const challenge = callee.challenge(caller.knock(PUBLIC), from);
    return challenge && caller.answer(PUBLIC, challenge);
  }
  const call = (from, caller) => callee.admit(prove(from, caller), from);
  return { authority, clock, peers, refusals, callee, hidden, other, prove, call, where: () => peers.targetOf(HIDDEN) };
}

describe('a peer without an endpoint', () => {
  test('is placed where it proves itself, and moves with its next proof', () => {
    const { call, peers, where } = scene();
    call(HOME);
    expect(where()).toMatchObject(HOME);
    call(MOVED);
    expect(where()).toMatchObject(MOVED);
    expect([HOME, MOVED].map(({ host, port }) => peers.at(host, port))).toEqual([undefined, HIDDEN]);
  });

  test('is not moved by a proof from another endpoint, a spent one, an overtaken one or a stale one', () => {
    const { callee, clock, prove, call, where } = scene();
    const [spent, overtaken] = [prove(HOME), prove(HOME)];
    expect(callee.admit(spent, THIEF)).toBe(false);
    expect(callee.admit(spent, HOME)).toBe(true);
    call(MOVED);
    expect([spent, overtaken].map((proof) => callee.admit(proof, HOME))).toEqual([false, false]);
    const stale = prove(HOME);
    clock.now += 10_000;
    expect(callee.admit(stale, HOME)).toBe(false);
    expect(where()).toMatchObject(MOVED);
  });

  test('is not stolen by another of its peers, which passes a challenge on as its own', () => {
    const { callee, hidden, refusals, where } = scene();
    const knock = hidden.knock(OTHER);
    const proof = hidden.answer(OTHER, callee.challenge({ ...knock, callee: PUBLIC }, THIEF));
    expect(callee.admit(proof, THIEF)).toBe(false);
    expect(refusals).toEqual([expect.stringMatching(/signature is wrong/)]);
    expect(where()).toBeUndefined();
  });

  test('is not stolen with its certificate and another key, nor with a foreign certificate', () => {
    const { authority, callee, hidden, other, call, refusals, where } = scene();
    const { cookie } = callee.challenge(hidden.knock(PUBLIC), THIEF);
    const certificate = encodeCertificate(authority.directory.certificates.get(HIDDEN));
    callee.admit({ ...other.answer(PUBLIC, { nonce: other.knock(PUBLIC).nonce, cookie }), certificate }, THIEF);
    call(THIEF, new Caller(HIDDEN, enrol(new Authority(signingKey(randomBytes(32))), HIDDEN)));
    expect(refusals).toEqual([expect.stringMatching(/signature is wrong/), expect.stringMatching(/foreign/)]);
    expect(where()).toBeUndefined();
  });

  test('is not placed by a proof with any one bit changed', () => {
    const { callee, clock, prove } = scene();
    const fields = fc.constantFrom('cookie', 'certificate', 'signature');
    const refused = fc.property(fields, fc.nat(), (field, bit) => {
      clock.now += 1000;
      const proof = prove(HOME);
      const spoilt = Uint8Array.from(proof[field]);
      spoilt[(bit >> 3) % spoilt.length] ^= 1 << (bit & 7);
      return !callee.admit({ ...proof, [field]: spoilt }, HOME);
    });
    fc.assert(refused, propertySettings(40));
  });

  test('takes an endpoint over from another that was learnt, but not from one that is listed', () => {
    const { call, other, peers, where } = scene();
    peers.place(parseAddress('10.77.0.4'), [MOVED]);
    expect(call(MOVED)).toBe(false);
    call(HOME, other);
    call(HOME);
    expect([where(), peers.targetOf(OTHER)]).toEqual([expect.objectContaining(HOME), undefined]);
  });

  test('signs once for each knock, and only for someone who saw it', () => {
    const { callee, hidden } = scene();
    const challenge = callee.challenge(hidden.knock(PUBLIC), HOME);
    expect(hidden.answer(PUBLIC, { ...challenge, nonce: randomBytes(16) })).toBeUndefined();
    expect(hidden.answer(PUBLIC, challenge)).toBeDefined();
    expect(hidden.answer(PUBLIC, challenge)).toBeUndefined();
  });

  test('renews its proof through a flood, which gets few answers, and is forgotten once it stops', () => {
    const { callee, clock, hidden, prove, call, where } = scene();
    call(HOME);
    expect(prove(HOME), 'a keep-alive needs no answer').toBeUndefined();
    clock.now = 30_000;
    const knock = hidden.knock(PUBLIC);
    const answers = (from) => Array.from({ length: 5000 }, (_, n) => callee.challenge(knock, from(n))).filter(Boolean);
    expect(answers((port) => ({ ...THIEF, port }))).toHaveLength(20);
    expect(answers((n) => ({ host: `198.18.${n >> 8}.${n & 255}`, port: 1 }))).toHaveLength(980);
    expect(call(HOME)).toBe(true);

    clock.now = 119_000;
    callee.sweep();
    expect(where()).toMatchObject(HOME);
    clock.now = 120_000;
    callee.sweep();
    expect(where()).toBeUndefined();
  });

  test('costs five signature checks a second, however many bad proofs a host sends', () => {
    const { callee, prove, refusals } = scene();
    const forged = { ...prove(THIEF), signature: randomBytes(64) };
    for (let count = 0; count < 100; count++) callee.admit(forged, THIEF);
    expect(refusals).toHaveLength(5);
  });
});
