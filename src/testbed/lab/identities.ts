/** A throw-away authority for one run, so that users need not make one. */
import { join } from 'node:path';
import { type Address, formatAddress } from '../../base/address.ts';
import type { Authority } from '../../core/crypto/authority.ts';
import { LAST_EXPIRY } from '../../core/crypto/certificate.ts';
import { AuthorityFolder } from '../../runtime/authority/folder.ts';
import { identityFile, newIdentity, subjectOf } from '../../runtime/authority/identity.ts';
import { isOutsider } from '../../runtime/node/choices.ts';
import type { PlannedNode } from '../scenario/plan.ts';

export class LabIdentities {
  private readonly home: AuthorityFolder;
  private readonly authority: Authority;

  constructor(private readonly folder: string) {
    this.home = new AuthorityFolder(join(folder, 'ca'));
    this.authority = this.home.create();
  }

  pathOf(address: Address): string {
    return join(this.folder, `${formatAddress(address)}.id`);
  }

  /** Makes an identity file for each of these nodes, except the outsiders. */
  issue(nodes: readonly PlannedNode[]): void {
    const { home, authority } = this;
    for (const { address, attack } of nodes) {
      if (isOutsider(attack)) continue;
      const identity = newIdentity(address);
      const grant = home.grant(authority, authority.issue(subjectOf(identity), LAST_EXPIRY));
      identityFile.write(this.pathOf(address), { ...identity, ...grant }, false);
    }
    home.publish(authority);
  }
}
