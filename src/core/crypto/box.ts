/** The sealed box: "encrypt with a public key", as ephemeral X25519, HKDF-SHA-256 and ChaCha20-Poly1305. */
import { type ExchangeKey, exchangeKey, KEY_BYTES } from './curves.ts';
import { decrypt, derive, encrypt, TAG_BYTES, withPurpose } from './symmetric.ts';

/** The ephemeral public key in front, and the tag behind. */
export const BOX_OVERHEAD = KEY_BYTES + TAG_BYTES;

function keyOf(shared: Uint8Array, ephemeral: Uint8Array, recipient: Uint8Array): Uint8Array {
  return derive(shared, Buffer.concat([ephemeral, recipient]), withPurpose('box 1'), KEY_BYTES);
}

/** `secret` is 32 fresh random bytes. The box opens only in the same `context`. Nothing for a key of low order. */
export function sealBox(
  recipient: Uint8Array,
  context: Uint8Array,
  plain: Uint8Array,
  secret: Uint8Array,
): Uint8Array | undefined {
  const ephemeral = exchangeKey(secret);
  const shared = ephemeral.agree(recipient);
  return (
    shared &&
    Buffer.concat([ephemeral.publicKey, encrypt(keyOf(shared, ephemeral.publicKey, recipient), 0, context, plain)])
  );
}

export function openBox(recipient: ExchangeKey, context: Uint8Array, box: Uint8Array): Uint8Array | undefined {
  const ephemeral = box.subarray(0, KEY_BYTES);
  const shared = recipient.agree(ephemeral);
  return shared && decrypt(keyOf(shared, ephemeral, recipient.publicKey), 0, context, box.subarray(KEY_BYTES));
}
