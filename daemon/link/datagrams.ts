/** The link's UDP socket: Linux's own where koffi can reach it, and else that of Node.js. */
import { isIP } from 'node:net';
import { endianness } from 'node:os';
import { BadInput, causeOf, codeOf, Failure } from '../../src/base/errors.ts';
import type { Config } from '../config.ts';
import { type Libc, loadLibc } from '../libc.ts';
import { LinuxSocket } from './udp/linux.ts';
import { portOwner } from './udp/port-owner.ts';
import { openPortable } from './udp/portable.ts';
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

/** Only Linux's socket can keep to the interface once the TUN device has the subnet's routes. */
async function libcFor({ listen, tun, interface: link, offload = true }: Config): Promise<Libc | undefined> {
  const isPossible = isIP(listen.host) === 4 && endianness() === 'LE';
  if (tun === undefined || link === undefined)
    return isPossible && offload ? loadLibc('offload').catch(() => undefined) : undefined;
  if (!isPossible) throw new BadInput('--tun with --interface needs a little-endian machine');
  return loadLibc('--tun');
}
