/** The parts of `receipts` that all flows of one node share. */
import type { ProtocolNode } from '../../core/protocol.ts';
import type { Sessions } from '../sessions.ts';
import type { AuditLog } from './audit-log.ts';
import type { Blame } from './blame.ts';
import type { CertificateCache } from './certificate-cache.ts';
import type { DataReceiver } from './data-receiver.ts';
import type { DelayEstimator } from './delay-estimator.ts';
import type { DiscoveryLoad } from './discovery-load.ts';
import type { LinkCache } from './link-cache.ts';
import type { Requester } from './requester.ts';

export interface ReceiptsContext {
  readonly node: ProtocolNode;
  readonly certificateCache: CertificateCache;
  readonly sessions: Sessions;
  readonly requester: Requester;
  readonly blame: Blame;
  readonly linkCache: LinkCache;
  readonly load: DiscoveryLoad;
  readonly lag: DelayEstimator;
  readonly auditLog: AuditLog;
  readonly receiver: DataReceiver;
  readonly resend: boolean;
  readonly memory: { heldBytes: number };
}
