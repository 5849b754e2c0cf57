/** The link's UDP socket: Linux's own where koffi can reach it, and else that of Node.js. */
import { isIP } from 'node:net';
import { endianness } from 'node:os';
import { BadInput, causeOf, codeOf, Failure } from '../../src/base/errors.ts';
import { bindUdp } from '../../src/runtime/udp.ts';
import type { Config } from '../config.ts';
import { type Libc, loadLibc } from '../libc.ts';
import { LinuxSocket } from './udp/linux.ts';
import { portOwner } from './udp/port-owner.ts';
import type { DatagramListener, Datagrams } from './udp/socket.ts';

export async function openDatagrams(config: Config, listener: DatagramListener): Promise<Datagrams> {
  const { host, port } = config.listen;
  const libc = await libcFor(config);
  try {
    return libc ? new LinuxSocket(libc, config, listener) : await openPortable(config, listener);
  } catch (error) {
    const causes: Record<string, () => string> = {
      EADDRINUSE: () => `the port is in use by ${portOwner(port) ?? 'another process'}`,
      EACCES: () => 'a port below 1024 needs root or CAP_NET_BIND_SERVICE; or choose another with --listen',
      EADDRNOTAVAIL: () => 'this machine does not have that address',
    };
    throw new Failure(`cannot listen on UDP ${host}:${port}: ${causes[codeOf(error) ?? '']?.() ?? causeOf(error)}`);
  }
}

/** Once the TUN device has the subnet's routes, only the Linux socket can still send through the interface. */
async function libcFor({ listen, tun, interface: link, offload = true }: Config): Promise<Libc | undefined> {
  const isPossible = isIP(listen.host) === 4 && endianness() === 'LE';
  if (tun === undefined || link === undefined)
    return isPossible && offload ? loadLibc('offload').catch(() => undefined) : undefined;
  if (!isPossible) throw new BadInput('--tun with --interface needs a little-endian machine');
  return loadLibc('--tun');
}

/** The UDP socket of Node.js, which every platform has. */
async function openPortable(config: Config, listener: DatagramListener): Promise<Datagrams> {
  const socket = await bindUdp(config.listen.host, config.listen.port);
  socket.setBroadcast(config.interface !== undefined);
  socket.on('error', (error) => listener.warn(causeOf(error)));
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
