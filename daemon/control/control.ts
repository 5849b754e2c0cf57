/** Answers on the control socket. */
import { z } from 'zod';
import { type Address, isUnicast } from '../../src/base/address.ts';
import { check, labelled } from '../../src/base/input/source.ts';
import type { Channel } from '../../src/runtime/control/channel.ts';
import type { Commands, Tables } from '../../src/runtime/control/protocol.ts';
import { listen } from '../../src/runtime/control/socket.ts';
import { formatChoice, isHostile } from '../../src/runtime/node/choices.ts';
import type { LiveNode } from '../node.ts';
import { Diagnostics } from './diagnostics.ts';
import { ObservedRoutes } from './observed-routes.ts';
import { Pinger } from './pinger.ts';
import { Tracer } from './tracer.ts';
import { Watcher } from './watcher.ts';

const destination = z.custom<Address>(
  (value) => Number.isInteger(value) && isUnicast(value as Address),
  'expected a node’s address',
);
const probeRequest = z.object({ destination, timeoutMs: z.number().positive().max(600_000) });
const explainRequest = z.object({ destination, withinMs: z.number().positive() });
const watchRequest = z.object({ all: z.boolean().default(false) });

export interface Controlled {
  readonly node: LiveNode;
  readonly pinger: Pinger;
  readonly routes: ObservedRoutes;
  readonly tracer: Tracer;
  readonly diagnostics: Diagnostics;
}

/** From now on the node answers pings and traces, and keeps what `meshward ctl` may ask for. */
export function control(node: LiveNode): Controlled {
  const routes = new ObservedRoutes(node);
  return {
    node,
    routes,
    pinger: new Pinger(node),
    tracer: new Tracer(node, routes),
    diagnostics: new Diagnostics(node, routes),
  };
}

export function tableQueries(controlled: () => Controlled): Pick<Commands, keyof Tables> {
  return {
    status() {
      const { address, setup, counters, router, now } = controlled().node;
      const attack = isHostile(setup.attack) ? formatChoice(setup.attack) : null;
      const [defense, { sequence }] = [formatChoice(setup.defense), router.save()];
      return {
        address,
        pid: process.pid,
        defense,
        attack,
        uptimeMs: Math.round(now - setup.now),
        sequence,
        counters,
        distrusts: router.distrusts(now),
        refusals: controlled().diagnostics.refusals.rows(),
      };
    },
    neighbors() {
      const { router, now } = controlled().node;
      return router.neighbors(now).map(({ heardAt, ...row }) => ({ ...row, heardMsAgo: Math.round(now - heardAt) }));
    },
    routes: () => controlled().routes.rows(),
  };
}

/** `controlled` is asked at each command. Returns a function that closes the socket. */
export function serveControl(path: string, controlled: () => Controlled, watchers: Set<Channel>): Promise<() => void> {
  return listen(path, (socket) => {
    const channel = new Watcher(socket, socket);
    socket.on('close', () => watchers.delete(channel));
    void channel.closed.then(() => watchers.has(channel) || socket.end());
    channel.serve<Commands>({
      ...tableQueries(controlled),
      ping(request) {
        const { destination, timeoutMs } = check(labelled('ping', request), probeRequest);
        return controlled().pinger.ping(destination, timeoutMs);
      },
      trace(request) {
        const { destination, timeoutMs } = check(labelled('trace', request), probeRequest);
        return controlled().tracer.trace(destination, timeoutMs);
      },
      explain(request) {
        const { destination, withinMs } = check(labelled('explain', request), explainRequest);
        return controlled().diagnostics.explain(destination, withinMs);
      },
      watch(request) {
        channel.wantsAll = check(labelled('watch', request ?? {}), watchRequest).all;
        watchers.add(channel);
        return null;
      },
    });
  });
}
