/** Obeys a test network's conductor: in `meshward run` on standard input, and under Compose on a socket. */
import type { Channel, Handlers } from '../src/runtime/control/channel.ts';
import type { Steering } from '../src/runtime/control/protocol.ts';
import { testPacket } from '../src/runtime/node/test-traffic.ts';
import type { Daemon } from './daemon.ts';
import type { HostLink } from './link/link.ts';

/** `open` gives the daemon for a start. Its events go to `conductor`, and `failed` is told if it cannot go on. */
export function steering(
  conductor: Channel,
  open: () => Promise<readonly [Daemon, HostLink]>,
  failed: (error: unknown) => void,
): Handlers<Steering> {
  let running: Daemon | undefined;
  return {
    async start(request) {
      const [daemon, link] = await open();
      daemon.watchers.add(conductor);
      await daemon.start(request, link);
      running = daemon;
      daemon.node.failure.catch(failed);
      return { overhears: daemon.node.router.overhears };
    },
    send: ({ packet, size }) => running?.node.send(testPacket(packet, size)),
    tables: () => running?.tables() ?? null,
    stop() {
      running?.close();
      running = undefined;
    },
  };
}
