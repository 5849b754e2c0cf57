/** What the defense beneath an attack is given to work with, so that its own checks never hold the attack back. */
import type { Address } from '../base/address.ts';
import type { Random } from '../base/random.ts';
import { Authority } from '../core/crypto/authority.ts';
import { LAST_EXPIRY } from '../core/crypto/certificate.ts';
import { type Credentials, keysOf, publicKeysOf, SECRET_BYTES } from '../core/crypto/credentials.ts';
import { KEY_BYTES, signingKey } from '../core/crypto/curves.ts';

/** It makes up a certificate for an address that has none, and so can sign a request for that address too. */
export function insiderCredentials(self: Address, genuine: Credentials): Credentials {
  return {
    keys: genuine.keys,
    verify: (signer, message, signature) => genuine.verify(signer, message, signature),
    originProblem: (certificate) => genuine.originProblem(certificate),
    standingProblem: (certificate) => genuine.standingProblem(certificate),
    lookUp(address) {
      const found = genuine.lookUp(address);
      if (typeof found !== 'string') return found;
      const own = genuine.lookUp(self);
      return typeof own === 'string' ? found : { ...own, address };
    },
  };
}

/** Keys and a certificate from an authority of its own. It takes everyone's word, and so relays as a member would. */
export function outsiderCredentials(self: Address, random: Random): Credentials {
  const keys = keysOf(random.bytes(SECRET_BYTES));
  const authority = new Authority(signingKey(random.bytes(KEY_BYTES)));
  const own = authority.issue({ address: self, ...publicKeysOf(keys) }, LAST_EXPIRY);
  return {
    keys,
    verify: () => true,
    originProblem: () => undefined,
    standingProblem: () => undefined,
    lookUp: (address) => (address === self ? own : { ...own, address }),
  };
}
