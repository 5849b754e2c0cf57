/** A test network while it runs, as the live view steers it. */
import type { Channel } from '../../runtime/control/channel.ts';
import type { Commands, NeighborRow, RouteRow, Status } from '../../runtime/control/protocol.ts';
import { talkTo } from '../../runtime/control/socket.ts';
import type { LiveConductor } from './conductor.ts';
import type { Admitted, Intruder } from './intruder.ts';

export const VIEW_PORT = 8654;

export interface Tables {
  readonly status: Status;
  readonly neighbors: readonly NeighborRow[];
  readonly routes: readonly RouteRow[];
}

export interface LiveNetwork {
  readonly conductor: LiveConductor;
  inject(intruder: Intruder): Promise<Admitted>;
  /** Makes ready for a start of the node that the scenario never mentioned. */
  prepare(node: number): Promise<void>;
  /** An intruder has been stopped for good. */
  dismiss?(node: number): void;
  tables(node: number): Promise<Tables>;
}

export function askTables(controlSocket: string): Promise<Tables> {
  return talkTo(controlSocket, async (daemon: Channel<Commands>) => {
    const [status, neighbors, routes] = await Promise.all([
      daemon.call('status'),
      daemon.call('neighbors'),
      daemon.call('routes'),
    ]);
    return { status, neighbors, routes };
  });
}
