/** The tables that all of one node's duties in the backbone share. */
import type { Address } from '../../base/address.ts';
import type { Credentials } from '../../core/crypto/credentials.ts';
import type { Node } from '../../core/plugin.ts';
import { Pool } from './addresses.ts';
import { BackboneBlacklist } from './blacklist.ts';
import { ChainVerifier } from './chain-verifier.ts';
import { Clusters } from './clusters.ts';
import { Membership } from './membership.ts';
import { Monitor } from './monitor.ts';
import { Neighborhood } from './neighborhood.ts';
import { SuspiciousNodeList } from './suspects.ts';

export type BackboneContext = Readonly<ReturnType<typeof createContext>>;

/** `blocked` is told of each node that enters the blacklist. */
export function createContext(node: Node, blocked: (suspect: Address) => void) {
  const verifier = new ChainVerifier(node, node.credentials as Credentials);
  const membership = new Membership(node);
  const neighborhood = new Neighborhood(node);
  const blacklist = new BackboneBlacklist(node, verifier, blocked);
  const monitor = new Monitor(node, neighborhood, (address) => blacklist.has(address));
  const suspects = new SuspiciousNodeList(node, verifier, membership, blacklist);
  const clusters = new Clusters(
    node,
    ({ head, level }) => blacklist.has(head) || suspects.isDismissed(head, { role: 'bbn', level }),
  );
  const pool = new Pool(node, (address) => verifier.isRestricted(address));
  return { node, verifier, membership, neighborhood, blacklist, monitor, suspects, clusters, pool };
}
