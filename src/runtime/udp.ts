/** Opens UDP sockets, with buffers as large as the system grants. */
import { createSocket, type Socket } from 'node:dgram';
import { once } from 'node:events';
import { isIP } from 'node:net';
import { codeOf } from '../base/errors.ts';

export const LOOPBACK = '127.0.0.1';
/** The size that is asked for. The kernel may silently grant less. */
export const SOCKET_BUFFER_BYTES = 4 * 2 ** 20;

/** A socket that sends to IP addresses only, and at once. It never shares its port. */
export async function bindUdp(host: string, port: number): Promise<Socket> {
  const socket = createSocket({
    type: isIP(host) === 6 ? 'udp6' : 'udp4',
    // Node.js would put off every send for a look-up, and a TTL set for one datagram would fall on another.
    lookup: (address, _options, done) => done(null, address, isIP(address)),
  });
  const listening = once(socket, 'listening');
  socket.bind(port, host);
  await listening.catch((error) => {
    socket.close();
    throw error;
  });
  enlargeBuffer(socket, 'Recv');
  enlargeBuffer(socket, 'Send');
  return socket;
}

/** Linux cuts a size that is too large, but macOS refuses it with ENOBUFS. Half as much is then asked for. */
function enlargeBuffer(socket: Socket, buffer: 'Recv' | 'Send'): void {
  const usualBytes = socket[`get${buffer}BufferSize`]();
  for (let bytes = SOCKET_BUFFER_BYTES; bytes > usualBytes; bytes >>= 1) {
    try {
      socket[`set${buffer}BufferSize`](bytes);
      return;
    } catch (error) {
      if (codeOf(error) !== 'ERR_SOCKET_BUFFER_SIZE') throw error;
    }
  }
}
