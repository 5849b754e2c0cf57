import { chacha20poly1305 } from '@noble/ciphers/chacha.js';
import { hmac } from '@noble/hashes/hmac.js';
import { sha256 } from '@noble/hashes/sha2.js';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decrypt, encrypt, hash, hex, mac } from '../../../src/core/crypto/symmetric.ts';
import { propertySettings } from '../../support/random-networks.js';

/** A view into a larger buffer, as a field of a datagram is. */
const bytes = fc.uint8Array({ maxLength: 200, size: 'max' }).map((whole) => whole.subarray(3));

test('`hash` and `mac` give the answers of @noble', () => {
  const property = fc.property(bytes, bytes, fc.integer({ min: 1, max: 32 }), (key, message, length) => {
    expect(hex(hash(message))).toBe(hex(sha256(message)));
    expect(hex(mac(key, message, length))).toBe(hex(hmac(sha256, key, message).subarray(0, length)));
  });
  fc.assert(property, propertySettings(100));
});

test.each([0, 1, 2047, 2048, 60_001])('%i bytes are sealed as @noble seals them, and open only unchanged', (length) => {
  const [key, header] = [Buffer.alloc(32, 7), Buffer.from('header')];
  const plain = Buffer.alloc(length, 'some text');
  const sealed = encrypt(key, 5, header, plain.subarray(0, 9), plain.subarray(9));
  const nonce = Buffer.from('000000000000000000000005', 'hex');
  expect(hex(sealed)).toBe(hex(chacha20poly1305(key, nonce, header).encrypt(plain)));
  expect(hex(decrypt(key, 5, header, sealed))).toBe(hex(plain));
  expect(decrypt(key, 6, header, sealed)).toBeUndefined();
  expect(decrypt(key, 5, header, sealed.subarray(1))).toBeUndefined();
  expect(decrypt(key, 5, Buffer.from('other'), sealed)).toBeUndefined();
});
