import type { Node } from '../../core/plugin.ts';
import type { Sessions } from '../sessions.ts';
import type { Acquaintances } from './acquaintances.ts';
import type { Atlas } from './atlas.ts';
import type { Blame } from './blame.ts';
import type { Inbox } from './inbox.ts';
import type { Lag } from './lag.ts';
import type { Load } from './load.ts';
import type { Seeker } from './seeker.ts';
import type { Witness } from './witness.ts';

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
