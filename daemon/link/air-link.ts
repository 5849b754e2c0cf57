/** The link to the air of `meshward run`. */
import { causeOf } from '../../src/base/errors.ts';
import { fromAir, toAir } from '../../src/runtime/air-protocol.ts';
import { bindUdp, LOOPBACK } from '../../src/runtime/udp.ts';
import type { Endpoint } from '../endpoint.ts';
import type { HostLink, HostLinkListener } from './link.ts';

export async function openAirLink(air: Endpoint, listener: HostLinkListener): Promise<HostLink> {
  const socket = await bindUdp(LOOPBACK, 0);
  socket.on('message', (datagram, { address, port }) => {
    const frame = address === air.host && port === air.port ? fromAir(datagram) : undefined;
    if (!frame) listener.stranger(`${address}:${port}`);
    else if (frame.failed) listener.failed(frame);
    else listener.received(frame);
  });
  return {
    port: socket.address().port,
    feedback: true,
    send: (frame) =>
      socket.send(toAir(frame), air.port, air.host, (error) => error && listener.unsent(frame, causeOf(error))),
    close: () => socket.close(),
  };
}
