/** The vectors in the manual, against the product and against a second reading of the manual's text. */
import { createCipheriv, createHash, hkdfSync } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { ed25519, x25519 } from '@noble/curves/ed25519.js';
import { expect, test } from 'vitest';
import { keysOf } from '../../../src/core/crypto/credentials.ts';
import { hex } from '../../../src/core/crypto/symmetric.ts';
import { unpack } from '../../../src/core/wire/fields.ts';
import { extend } from '../../../src/core/wire/layout.ts';
import { dataHeader } from '../../../src/defenses/sealed-data.ts';
import { askedOf, makeReply, makeRequest, openRequest } from '../../../src/defenses/srd/handshake.ts';
import { SEALED } from '../../../src/defenses/srd/messages.ts';
import { BUILT_IN } from '../../support/registry.js';

const [, block] = /```text\n([^`]+)```/.exec(readFileSync('docs/defenses/srd.md', 'utf8'));
const VECTORS = Object.fromEntries(
  [...block.matchAll(/^(\w+)\n((?: +\w+\n)+)/gm)].map(([, name, digits]) => [name, digits.replace(/\s/g, '')]),
);

const secret = (byte) => Buffer.alloc(32, byte);

test('the product makes and opens the vectors', () => {
  const codec = BUILT_IN.codecFor({ name: 'srd' });
  const [request, reply, data] = ['RREQ', 'RREP', 'DATA'].map((name) =>
    codec.decode(Buffer.from(VECTORS[name], 'hex')),
  );
  const [source, destination] = [1, 3].map((first) => keysOf(Buffer.concat([secret(first), secret(first + 1)])));
  let draw = 5;
  const random = { bytes: () => secret(draw++) };

  const { extension } = makeRequest(request, source.signing, destination.exchange.publicKey, random);
  expect(hex(codec.encode(extend(request, extension)))).toBe(VECTORS.RREQ);
  const made = makeReply(
    reply,
    askedOf(request, extension),
    destination.signing,
    openRequest(request, extension, destination),
    random,
  );
  expect(hex(codec.encode(extend(reply, made.extension)))).toBe(VECTORS.RREP);
  expect(Buffer.from(made.session.open(dataHeader(data), unpack(SEALED, data.payload))).toString()).toBe('\0hello');
});

test('the manual’s description alone gives the vectors', () => {
  const part = (value) =>
    typeof value === 'number' ? Buffer.from(value.toString(16).padStart(8, '0'), 'hex') : Buffer.from(value);
  const join = (...parts) => Buffer.concat(parts.map(part));
  const L = (purpose, ...parts) => join(`meshward ${purpose}\0`, ...parts);
  const HKDF = (...args) => Buffer.from(hkdfSync('sha256', ...args));
  const AEAD = (key, n, ad, text) => {
    const cipher = createCipheriv('chacha20-poly1305', key, join(0, 0, n), { authTagLength: 16 }).setAAD(ad);
    return join(cipher.update(text), cipher.final(), cipher.getAuthTag());
  };
  const Box = (e, R, context, text) => {
    const E = x25519.getPublicKey(e);
    return join(E, AEAD(HKDF(x25519.getSharedSecret(e, R), join(E, R), L('box 1'), 32), 0, context, text));
  };
  const [S, D, H, K] = [0x0a4d0001, 0x0a4d0002, x25519.getPublicKey(secret(5)), secret(7)];

  const keyBox = Box(secret(6), x25519.getPublicKey(secret(4)), L('srd key 1', S, D, 7), H);
  const T = L('srd request 1', S, D, 7, 9, 1, 0, keyBox);
  const digest = createHash('sha256').update(T).digest();
  const sessionBox = Box(secret(8), H, digest, join(K, D));
  const keys = HKDF(K, digest, L('session 1'), 68);
  const id = keys.subarray(64);
  expect({
    RREQ: hex(join([1, 0x18, 0, 0], 7, D, 0, S, 9, [80, 1, 1], [82, 149, 0x80], 0, keyBox, ed25519.sign(T, secret(1)))),
    digest: hex(digest),
    RREP: hex(
      join(
        [2, 0, 0, 0],
        D,
        4,
        S,
        6000,
        [83, 152],
        7,
        sessionBox,
        ed25519.sign(L('srd reply 1', S, D, 7, 4, 6000, digest, sessionBox), secret(3)),
      ),
    ),
    DATA: hex(join([32, 80, 0], 1, S, D, id, 0, AEAD(keys.subarray(0, 32), 0, join(S, D, 1, id), join('\0hello')))),
  }).toEqual(VECTORS);
});
