/** An authority and an identity for each node of a simulation, all from its seed. */

import { Cache, type Clock } from '../../base/cache.ts';
import { seededRandom } from '../../base/random.ts';
import { Authority } from '../../core/crypto/authority.ts';
import { encodeCertificate, LAST_EXPIRY, originProblem } from '../../core/crypto/certificate.ts';
import {
  type Credentials,
  type Keys,
  keysOf,
  publicKeysOf,
  SECRET_BYTES,
  verifyAs,
} from '../../core/crypto/credentials.ts';
import { KEY_BYTES, signingKey } from '../../core/crypto/curves.ts';
import { hex } from '../../core/crypto/symmetric.ts';
import { isOutsider } from '../../runtime/node/choices.ts';
import type { Plan } from '../scenario/plan.ts';
import { GoodSignatures } from './signatures.ts';

const MAX_ORIGINS = 4096;

/** The simulation's time 0 is the start of 1970. */
export class Identities {
  readonly authority: Authority;
  private readonly keys: Keys[];
  private readonly good = new GoodSignatures();
  private readonly origins: Cache<string, string>;

  constructor(
    { seed, nodes }: Plan,
    private readonly clock: Clock,
  ) {
    this.authority = new Authority(signingKey(seededRandom(seed, 'authority').bytes(KEY_BYTES)));
    this.origins = new Cache(clock, MAX_ORIGINS);
    this.keys = nodes.map(({ address, attack }, index) => {
      const keys = keysOf(seededRandom(seed, 'identity', index).bytes(SECRET_BYTES));
      if (!isOutsider(attack)) this.authority.issue({ address, ...publicKeysOf(keys) }, LAST_EXPIRY);
      return keys;
    });
  }

  credentialsOf(node: number): Credentials {
    const { good, origins, clock } = this;
    const { directory } = this.authority;
    const { signing, exchange } = this.keys[node] as Keys;
    function sign(message: Uint8Array): Uint8Array {
      const signature = signing.sign(message);
      good.add(signing.publicKey, message, signature);
      return signature;
    }
    return {
      keys: { signing: { publicKey: signing.publicKey, sign }, exchange },
      lookUp: (address) => directory.lookUp(address, clock.now),
      standingProblem: (certificate) => directory.standingProblem(certificate, clock.now),
      originProblem(certificate) {
        const key = hex(encodeCertificate(certificate));
        return (
          (origins.get(key) ?? origins.set(key, originProblem(certificate, directory.authorityKey) ?? '')) || undefined
        );
      },
      verify(signer, message, signature) {
        return good.has(signer.signingKey, message, signature) || verifyAs(signer, message, signature);
      },
    };
  }
}
