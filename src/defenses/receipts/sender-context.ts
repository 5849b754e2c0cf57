import type { Node } from '../../core/plugin.ts';
import type { Sessions } from '../sessions.ts';
import type { Witness } from './audit-log.ts';
import type { Blame } from './blame.ts';
import type { Acquaintances } from './certificate-cache.ts';
import type { Inbox } from './data-receiver.ts';
import type { Lag } from './delay-estimator.ts';
import type { Load } from './discovery-load.ts';
import type { Atlas } from './link-cache.ts';
import type { Seeker } from './requester.ts';

/** What a node's flows share. */
export interface Office {
  readonly node: Node;
  readonly acquaintances: Acquaintances;
  readonly sessions: Sessions;
  readonly seeker: Seeker;
  readonly blame: Blame;
  readonly atlas: Atlas;
  readonly load: Load;
  readonly lag: Lag;
  readonly witness: Witness;
  readonly inbox: Inbox;
  readonly resend: boolean;
  readonly memory: { heldBytes: number };
}
