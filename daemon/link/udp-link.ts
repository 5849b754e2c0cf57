/** The daemon's own UDP port, which serves an interface, a list of peers, or both. */

import { BROADCAST } from '../../src/base/address.ts';
import type { Credentials } from '../../src/core/crypto/credentials.ts';
import type { OutgoingFrame } from '../../src/core/wire/frame.ts';
import type { Config } from '../config.ts';
import { formatEndpoint } from '../endpoint.ts';
import type { Log } from '../log.ts';
import { openDatagrams } from './datagrams.ts';
import { Lan, subnetOn } from './lan.ts';
import type { HostLink, HostLinkListener } from './link.ts';
import { overhearOn } from './overhearing.ts';
import { mayBeRendezvous, Overlay, type OverlayLink } from './overlay.ts';
import type { UdpTarget } from './udp/socket.ts';

/** A slow name server holds up the start no longer than this. */
const NAMES_WAIT_MS = 2000;

export async function openUdpLink(
  config: Config,
  credentials: Credentials | undefined,
  listener: HostLinkListener,
  log: Log,
): Promise<HostLink> {
  const { address: self } = config.address;
  const lan = config.interface === undefined ? undefined : new Lan(subnetOn(config.interface, config.address));
  const overlayLink: OverlayLink = {
    send: (bytes, way) =>
      socket.send(bytes, way, (cause) => listener.trouble('unsent', `cannot send to ${formatEndpoint(way)}: ${cause}`)),
    trouble: (text) => listener.trouble('caller', text),
  };
  const overlay = new Overlay(config, credentials, overlayLink, log);
  const { peers } = overlay;
  const socket = await openDatagrams(config, {
    received(bytes, host, port) {
      if (mayBeRendezvous(bytes) && overlay.receive(bytes, { host, port })) return;
      const from = peers.at(host, port) ?? lan?.at(host);
      // The datagram does not say whether it was broadcast, and the router need not know.
      if (from !== undefined) listener.received({ from, to: self, bytes });
      else listener.stranger(`${host}:${port}`);
    },
    trouble: (cause) => listener.trouble('socket', `the socket reports: ${cause}`),
  });
  const { port } = socket;
  const overheard = config.overheardPort === undefined ? undefined : await overhearOn(config.overheardPort, listener);
  await atMost(NAMES_WAIT_MS, overlay.list(config.peer));

  function send(frame: OutgoingFrame, way: UdpTarget): void {
    socket.send(frame.bytes, way, (cause) => listener.unsent(frame, cause));
  }

  return {
    port,
    feedback: false,
    send(frame) {
      const { to, ttl } = frame;
      if (to === BROADCAST) for (const way of peers.all) send(frame, way);
      const way = peers.wayTo(to) ?? lan?.wayTo(to, port, ttl);
      if (way) send(frame, way);
      else if (to !== BROADCAST) listener.unsent(frame, 'no link leads to that neighbour');
    },
    listPeers: (listed) => void overlay.list(listed),
    close() {
      overlay.close();
      overheard?.close();
      socket.close();
    },
  };
}

function atMost(waitMs: number, work: Promise<void>): Promise<void> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(resolve, waitMs);
    work.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}
