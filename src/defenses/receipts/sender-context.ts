import type { Node } from '../../core/plugin.ts';
import type { Sessions } from '../sessions.ts';
import type { AuditLog } from './audit-log.ts';
import type { Blame } from './blame.ts';
import type { CertificateCache } from './certificate-cache.ts';
import type { DataReceiver } from './data-receiver.ts';
import type { DelayEstimator } from './delay-estimator.ts';
import type { DiscoveryLoad } from './discovery-load.ts';
import type { LinkCache } from './link-cache.ts';
import type { Requester } from './requester.ts';

/** What a node's flows share. */
export interface SenderContext {
  readonly node: Node;
  readonly acquaintances: CertificateCache;
  readonly sessions: Sessions;
  readonly seeker: Requester;
  readonly blame: Blame;
  readonly atlas: LinkCache;
  readonly load: DiscoveryLoad;
  readonly lag: DelayEstimator;
  readonly witness: AuditLog;
  readonly inbox: DataReceiver;
  readonly resend: boolean;
  readonly memory: { heldBytes: number };
}
