/** The interface of what a running node can offer its machine: a TUN device, forwarded ports and metrics. */
import type { Config } from './config.ts';
import type { ObservedRoutes } from './control/observed-routes.ts';
import type { EventLog, Log } from './log.ts';
import type { LiveNode } from './node.ts';

/** Resolves with nothing if the settings do not ask for this service. */
export type Service = (context: ServiceContext) => Promise<Opened | undefined>;

export interface ServiceContext {
  readonly node: LiveNode;
  readonly routes: ObservedRoutes;
  readonly config: Config;
  readonly log: Log;
  /** Use this log for anything that the network can cause, since it is rate-limited. */
  readonly events: EventLog;
}

export interface Opened {
  close(): void;
}
