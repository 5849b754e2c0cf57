import { Socket } from 'node:dgram';
import { afterEach, expect, onTestFinished, test, vi } from 'vitest';
import { bindUdp, LOOPBACK } from '../../src/runtime/udp.ts';

const KIB = 1024;

afterEach(() => vi.restoreAllMocks());

/** Gives sockets a buffer like that of macOS, which refuses a size above its limit. Returns that buffer. */
function limit(name, usualBytes, largestBytes) {
  const buffer = { bytes: usualBytes };
  const set = Socket.prototype[`set${name}BufferSize`];
  vi.spyOn(Socket.prototype, `get${name}BufferSize`).mockImplementation(() => buffer.bytes);
  vi.spyOn(Socket.prototype, `set${name}BufferSize`).mockImplementation(function (bytes) {
    // libuv refuses this size on every system, so the error is the one that Node.js makes of a refusal.
    if (bytes > largestBytes) set.call(this, 2 ** 31);
    buffer.bytes = bytes;
  });
  return buffer;
}

test.for([
  { system: 'allows 4 MiB', largest: 8192, received: 4096, sent: 4096 },
  { system: 'refuses 4 MiB', largest: 3640, received: 2048, sent: 2048 },
  { system: 'refuses more than the usual receive buffer', largest: 768, received: 768, sent: 512 },
  { system: 'refuses every size', largest: 0, received: 768, sent: 9 },
])('where the system $system, a socket gets the largest buffers that it can', async ({ largest, received, sent }) => {
  const buffers = [limit('Recv', 768 * KIB, largest * KIB), limit('Send', 9 * KIB, largest * KIB)];
  const socket = await bindUdp(LOOPBACK, 0);
  onTestFinished(() => socket.close());
  expect(buffers.map(({ bytes }) => bytes / KIB)).toEqual([received, sent]);
});
