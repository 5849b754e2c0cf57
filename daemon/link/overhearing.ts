/**
 * The unicasts of others, on a link whose packet filter hands them in: it sends them to a port of their own, with the
 * last 16 bits of their receiver's address as the source port. Node.js could not tell them apart otherwise.
 */
import type { Socket } from 'node:dgram';
import { type Address, parseAddress } from '../../src/base/address.ts';
import { bindUdp } from '../../src/runtime/udp.ts';
import type { HostLinkListener } from './link.ts';

export async function overhearOn(port: number, listener: HostLinkListener): Promise<Socket> {
  const socket = await bindUdp('0.0.0.0', port);
  return socket.on('message', (bytes, remote) => {
    const from = parseAddress(remote.address);
    if (from !== undefined) listener.received({ from, to: (from - (from % 65_536) + remote.port) as Address, bytes });
  });
}
