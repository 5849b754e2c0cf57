import type { Config } from './config.ts';
import type { EventLog, Log } from './log.ts';
import type { LiveNode } from './node.ts';

/** What a running node does for its machine, if the settings ask for it: a TUN device, forwarded ports, metrics. */
export type Service = (context: ServiceContext) => Promise<Opened | undefined>;

export interface ServiceContext {
  readonly node: LiveNode;
  readonly config: Config;
  readonly log: Log;
  /** For all that the network can bring about, since it is rate-limited. */
  readonly events: EventLog;
}

export interface Opened {
  close(): void;
}
