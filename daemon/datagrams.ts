/** The link's UDP socket. */
import type { Socket } from 'node:dgram';
import { causeOf, codeOf, Failure } from '../src/input/errors.ts';
import { bindUdp } from '../src/node/udp.ts';
import type { Config, Endpoint } from './config.ts';
import { loadLibc } from './libc.ts';
import { portOwner } from './port-owner.ts';

const [IPPROTO_IP, IP_UNICAST_IF] = [0, 50];

/** Where a datagram goes. The host is an IP address. */
export interface Way extends Endpoint {
  readonly ttl: number;
  /** Through `--interface`, whatever the kernel's routes say. */
  readonly isLocal: boolean;
}

export interface Datagrams {
  readonly port: number;
  send(bytes: Uint8Array, way: Way, failed: (cause: string) => void): void;
  close(): void;
}

export interface DatagramListener {
  received(bytes: Uint8Array, host: string, port: number): void;
  trouble(cause: string): void;
}

export async function openDatagrams(config: Config, listener: DatagramListener): Promise<Datagrams> {
  const libc = config.tun !== undefined && config.interface !== undefined ? await loadLibc('--tun') : undefined;
  const socket = await bind(config.listen);
  const { port } = socket.address();
  socket.setBroadcast(config.interface !== undefined);
  socket.on('error', (error) => listener.trouble(causeOf(error)));
  socket.on('message', (bytes, remote) => listener.received(bytes, remote.address, remote.port));
  let [ttl, isLocal] = [0, false];
  return {
    port,
    send(bytes, way, failed) {
      if (way.ttl !== ttl) socket.setTTL(way.ttl);
      if (libc && way.isLocal !== isLocal) {
        const index = Buffer.alloc(4);
        index.writeUInt32BE(way.isLocal ? libc.indexOfDevice(config.interface as string) : 0);
        libc.setsockopt(
          (socket as unknown as { _handle: { fd: number } })._handle.fd,
          IPPROTO_IP,
          IP_UNICAST_IF,
          index,
          4,
        );
      }
      ({ ttl, isLocal } = way);
      socket.send(bytes, way.port, way.host, (error) => error && failed(causeOf(error)));
    },
    close: () => socket.close(),
  };
}

async function bind({ host, port }: Endpoint): Promise<Socket> {
  try {
    return await bindUdp(host, port);
  } catch (error) {
    const causes: Record<string, () => string> = {
      EADDRINUSE: () => `the port is in use by ${portOwner(port) ?? 'another process'}`,
      EACCES: () => 'a port below 1024 needs root or CAP_NET_BIND_SERVICE; or choose another with --listen',
      EADDRNOTAVAIL: () => 'this machine does not have that address',
    };
    throw new Failure(`cannot listen on UDP ${host}:${port}: ${causes[codeOf(error) ?? '']?.() ?? causeOf(error)}`);
  }
}
