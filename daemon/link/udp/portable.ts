/** The UDP socket of Node.js. */
import { causeOf } from '../../../src/base/errors.ts';
import { bindUdp } from '../../../src/runtime/udp.ts';
import type { Config } from '../../config.ts';
import type { DatagramListener, Datagrams } from './socket.ts';

export async function openPortable(config: Config, listener: DatagramListener): Promise<Datagrams> {
  const socket = await bindUdp(config.listen.host, config.listen.port);
  socket.setBroadcast(config.interface !== undefined);
  socket.on('error', (error) => listener.trouble(causeOf(error)));
  socket.on('message', (bytes, remote) => listener.received(bytes, remote.address, remote.port));
  let currentTtl = 0;
  return {
    port: socket.address().port,
    send(bytes, { host, port, ttl }, failed) {
      if (ttl !== currentTtl) socket.setTTL(ttl);
      currentTtl = ttl;
      socket.send(bytes, port, host, (error) => error && failed(causeOf(error)));
    },
    close: () => socket.close(),
  };
}
