/** Identities for the daemons of a test. */
import { parseAddress } from '../../src/base/address.ts';
import { LAST_EXPIRY } from '../../src/core/crypto/certificate.ts';
import { AuthorityFolder } from '../../src/runtime/authority/folder.ts';
import { identityFile, newIdentity, subjectOf } from '../../src/runtime/authority/identity.ts';

/** An authority in `ca`, and `N.id` for each 10.77.0.N, without the cost of `meshward ca`. */
export function issueIdentities(box, ...numbers) {
  const folder = new AuthorityFolder(box.path('ca'));
  const authority = folder.create();
  const certificates = {};
  for (const n of numbers) {
    const identity = newIdentity(parseAddress(`10.77.0.${n}`));
    certificates[n] = authority.issue(subjectOf(identity), LAST_EXPIRY);
    identityFile.write(box.path(`${n}.id`), { ...identity, ...folder.grant(authority, certificates[n]) }, false);
  }
  folder.publish(authority);
  return {
    revoke(n) {
      authority.revoke(certificates[n]);
      folder.publish(authority);
    },
  };
}
