/**
 * SHA-256, HMAC (RFC 2104), HKDF (RFC 5869) and ChaCha20-Poly1305 (RFC 8439).
 * A relay runs the first two on every frame, so they come from node:crypto. A test holds them to @noble's answers.
 */
import { createCipheriv, createDecipheriv, hash as digest, timingSafeEqual } from 'node:crypto';
import { chacha20poly1305 } from '@noble/ciphers/chacha.js';
import { hkdf } from '@noble/hashes/hkdf.js';
import { sha256 } from '@noble/hashes/sha2.js';

export const TAG_BYTES = 16;

const [BLOCK_BYTES, DIGEST_BYTES] = [64, 32];

/** As a string, a digest costs a quarter of what it does in a buffer of its own. */
const sha = (message: Uint8Array): string => digest('sha256', message, 'binary');

export const hash = (message: Uint8Array): Uint8Array => Buffer.from(sha(message), 'binary');

/** For each key, its two padded blocks. The outer one has room for the inner digest. */
const pads = new WeakMap<Uint8Array, { readonly inner: Uint8Array; readonly outer: Buffer }>();

function padsOf(key: Uint8Array) {
  const short = key.length > BLOCK_BYTES ? hash(key) : key;
  const padded = (pad: number, length: number) => Buffer.alloc(length).map((_, at) => pad ^ (short[at] ?? 0)) as Buffer;
  const made = { inner: padded(0x36, BLOCK_BYTES), outer: padded(0x5c, BLOCK_BYTES + DIGEST_BYTES) };
  pads.set(key, made);
  return made;
}

/** The first bytes of HMAC-SHA-256, by RFC 2104's two hashes: `createHmac` spends most of its time setting up. */
export function mac(key: Uint8Array, message: Uint8Array, length: number): Uint8Array {
  const { inner, outer } = pads.get(key) ?? padsOf(key);
  outer.write(sha(Buffer.concat([inner, message])), BLOCK_BYTES, 'binary');
  return Buffer.from(sha(outer).slice(0, length), 'binary');
}

export const sameSecret = (a: Uint8Array, b: Uint8Array): boolean => a.length === b.length && timingSafeEqual(a, b);

/** The purposes are constants of the code, and so are few. */
const labels = new Map<string, Uint8Array>();

/** Whatever is signed or derived begins with what it is for, so that nothing made for one purpose serves another. */
export function withPurpose(purpose: string, ...parts: (Uint8Array | number)[]): Uint8Array {
  const label = labels.get(purpose) ?? Buffer.from(`meshward ${purpose}\0`);
  labels.set(purpose, label);
  let length = label.length;
  for (const part of parts) length += typeof part === 'number' ? 4 : part.length;
  const text = Buffer.allocUnsafe(length);
  text.set(label);
  let at = label.length;
  for (const part of parts) {
    if (typeof part === 'number') at = text.writeUInt32BE(part, at);
    else {
      text.set(part, at);
      at += part.length;
    }
  }
  return text;
}

/** Each number as four bytes, most significant first. */
export function words(...values: number[]): Uint8Array {
  const bytes = Buffer.allocUnsafe(4 * values.length);
  for (const [index, value] of values.entries()) bytes.writeUInt32BE(value, 4 * index);
  return bytes;
}

export function derive(secret: Uint8Array, salt: Uint8Array, info: Uint8Array, length: number): Uint8Array {
  return hkdf(sha256, secret, salt, info, length);
}

/** From this size on, node:crypto's speed makes up for the time that it takes to set up. */
const NATIVE_FROM_BYTES = 2048;
const CIPHER = 'chacha20-poly1305';

/** The nonce is a counter, which must never repeat under one key. The text may come in parts. */
export function encrypt(key: Uint8Array, counter: number, header: Uint8Array, ...plain: Uint8Array[]): Uint8Array {
  const [nonce, length] = [words(0, 0, counter), plain.reduce((sum, part) => sum + part.length, 0)];
  if (length < NATIVE_FROM_BYTES) {
    const sealed = Buffer.concat(plain, length + TAG_BYTES);
    return chacha20poly1305(key, nonce, header).encrypt(sealed.subarray(0, length), sealed);
  }
  const cipher = createCipheriv(CIPHER, key, nonce, { authTagLength: TAG_BYTES });
  cipher.setAAD(header, { plaintextLength: length });
  return Buffer.concat([...plain.map((part) => cipher.update(part)), cipher.final(), cipher.getAuthTag()]);
}

/** Nothing if any bit of the header or the text was changed. */
export function decrypt(
  key: Uint8Array,
  counter: number,
  header: Uint8Array,
  sealed: Uint8Array,
): Uint8Array | undefined {
  const [nonce, length] = [words(0, 0, counter), sealed.length - TAG_BYTES];
  try {
    if (length < NATIVE_FROM_BYTES) {
      // In a copy, which is aligned: @noble then works on whole words.
      const text = Buffer.from(sealed);
      return chacha20poly1305(key, nonce, header).decrypt(text, text.subarray(0, length));
    }
    const cipher = createDecipheriv(CIPHER, key, nonce, { authTagLength: TAG_BYTES });
    cipher.setAAD(header, { plaintextLength: length }).setAuthTag(sealed.subarray(length));
    const plain = cipher.update(sealed.subarray(0, length));
    cipher.final();
    return plain;
  } catch {
    return undefined;
  }
}

export const hex = (bytes: Uint8Array): string => Buffer.from(bytes).toString('hex');

/** For public values only: it takes longer the more they agree. */
export const sameBytes = (a: Uint8Array, b: Uint8Array): boolean => Buffer.compare(a, b) === 0;
