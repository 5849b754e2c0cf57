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
import { hex, sameBytes } from '../../core/crypto/symmetric.ts';
import { isOutsider } from '../../runtime/node/choices.ts';
import type { Plan } from '../scenario/plan.ts';

const MAX_ORIGINS = 4096;
const SIGNATURE_SLOTS = 8192;

/** A signature's first bytes are as good as random. */
const slotOf = (signature: Uint8Array): number => ((signature[0] ?? 0) * 256 + (signature[1] ?? 0)) % SIGNATURE_SLOTS;

/** The simulation's time 0 is the start of 1970. */
export class Identities {
  readonly authority: Authority;
  private readonly keys: Keys[];
  /** The key, message and signature of what the nodes have lately signed. A check could only say that it is good. */
  private readonly signed: (Uint8Array[] | undefined)[] = Array.from({ length: SIGNATURE_SLOTS });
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
    const { signed, origins, clock } = this;
    const { directory } = this.authority;
    const { signing, exchange } = this.keys[node] as Keys;
    function sign(message: Uint8Array): Uint8Array {
      const signature = signing.sign(message);
      signed[slotOf(signature)] = [signing.publicKey, message, signature];
      return signature;
    }
    return {
      keys: { signing: { publicKey: signing.publicKey, sign }, exchange },
      lookUp: (address) => directory.lookUp(address, clock.now),
      standingProblem: (certificate) => directory.standingProblem(certificate, clock.now),
      originProblem(certificate) {
        const key = hex(encodeCertificate(certificate));
        const problem = origins.get(key) ?? origins.set(key, originProblem(certificate, directory.authorityKey) ?? '');
        return problem || undefined;
      },
      verify(signer, message, signature) {
        const given = [signer.signingKey, message, signature];
        const isKnown = signed[slotOf(signature)]?.every((part, at) => sameBytes(part, given[at] as Uint8Array));
        return isKnown || verifyAs(signer, message, signature);
      },
    };
  }
}
