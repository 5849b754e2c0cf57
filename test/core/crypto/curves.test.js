import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { native, noble } from '../../../src/core/crypto/curves.ts';
import { hex } from '../../../src/core/crypto/symmetric.ts';

const bytes = (text) => Buffer.from(text, 'hex');
const IDENTITY_POINT = bytes(`01${'00'.repeat(31)}`);
const LOW_ORDER_U = [
  '00'.repeat(32),
  `01${'00'.repeat(31)}`,
  'e0eb7a7c3b41b8ae1656e3faf19fc46ada098deb9c32b1fd866205165f49b800',
  '5f9c95bca3508c24b1d0b1559c83ef5b04445cc4581c8e86d8224eddd09f1157',
  `ec${'ff'.repeat(30)}7f`,
];

describe.each(Object.entries({ noble, native }))('%s', (_, curves) => {
  test('RFC 8032, section 7.1, test 1', () => {
    const key = curves.signingKey(bytes('9d61b19deffd5a60ba844af492ec2cc44449c5697b326919703bac031cae7f60'));
    expect(hex(key.publicKey)).toBe('d75a980182b10ab7d54bfed3c964073a0ee172f3daa62325af021a68f707511a');
    expect(hex(key.sign(bytes('')))).toBe(
      'e5564300c360ac729086e2cc806e828a84877f1eb8e5d974d873e065224901555fb8821590a33bacc61e39701cf9b46bd25bf5f0595bbe24655141438e7a100b',
    );
  });

  test('RFC 7748, section 6.1', () => {
    const alice = curves.exchangeKey(bytes('77076d0a7318a57d3c16c17251b26645df4c2f87ebc0992ab177fba51db92c2a'));
    const shared = alice.agree(bytes('de9edb7d7b7dc1b4d35b61c2ece435373f8343c85b78674dadfc7e146f882b4f'));
    expect(hex(shared)).toBe('4a5d9d5ba4ce2de1728e3bf480350f25e07e21c947d19e3376f09b3c1e161742');
  });

  test.each(LOW_ORDER_U)('no secret is agreed with the low-order key %s', (u) => {
    expect(curves.exchangeKey(Buffer.alloc(32, 7)).agree(bytes(u))).toBeUndefined();
  });

  test('the trivial signature under the identity key is refused', () => {
    expect(curves.verifier(IDENTITY_POINT)(bytes('00'), Buffer.concat([IDENTITY_POINT, Buffer.alloc(32)]))).toBe(false);
  });
});

test('the two agree on keys, signatures, verdicts and secrets', () => {
  const key = fc.uint8Array({ minLength: 32, maxLength: 32 });
  const answers = (curves, secret, other, message, bit) => {
    const signing = curves.signingKey(secret);
    const signature = signing.sign(message);
    const flipped = signature.map((byte, at) => (at === bit >> 3 ? byte ^ (1 << (bit & 7)) : byte));
    const verify = curves.verifier(signing.publicKey);
    const exchange = curves.exchangeKey(secret);
    const values = [signing.publicKey, signature, exchange.publicKey, exchange.agree(other) ?? []].map(hex);
    return {
      values,
      verdicts: [verify(message, signature), verify(message, flipped), curves.verifier(other)(message, signature)],
    };
  };
  fc.assert(
    fc.property(key, key, fc.uint8Array(), fc.nat(511), (...input) => {
      expect(answers(native, ...input)).toEqual({ ...answers(noble, ...input), verdicts: [true, false, false] });
      expect(answers(noble, ...input).verdicts).toEqual([true, false, false]);
    }),
    { seed: 1, numRuns: 30 },
  );
});
