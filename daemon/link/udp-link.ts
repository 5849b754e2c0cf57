/** The daemon's own UDP port, which serves an interface, a list of peers, or both. */
import { type Address, BROADCAST, parseAddress } from '../../src/base/address.ts';
import type { Credentials } from '../../src/core/crypto/credentials.ts';
import type { OutgoingFrame } from '../../src/core/wire/frame.ts';
import { bindUdp } from '../../src/runtime/udp.ts';
import type { Config } from '../config.ts';
import { formatEndpoint } from '../endpoint.ts';
import type { Log } from '../log.ts';
import { openDatagrams } from './datagrams.ts';
import { Lan, subnetOn } from './lan.ts';
import type { HostLink, HostLinkListener } from './link.ts';
import { mayBeRendezvous, Overlay } from './overlay.ts';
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
  const overlay = new Overlay(
    config,
    credentials,
    (bytes, to) =>
      socket.send(bytes, to, (cause) => listener.warn('unsent', `cannot send to ${formatEndpoint(to)}: ${cause}`)),
    (text) => listener.warn('caller', text),
    log,
  );
  const { peers } = overlay;
  const socket = await openDatagrams(config, {
    received(bytes, host, port) {
      if (mayBeRendezvous(bytes) && overlay.receive(bytes, { host, port })) return;
      const from = peers.at(host, port) ?? lan?.at(host);
      // The datagram does not say whether it was broadcast, and the router need not know.
      if (from !== undefined) listener.received({ from, to: self, bytes });
      else listener.stranger(`${host}:${port}`);
    },
    warn: (cause) => listener.warn('socket', `the socket reports: ${cause}`),
  });
  const { port } = socket;
  const overheard = config.overheardPort === undefined ? undefined : await overhearOn(config.overheardPort, listener);
  await atMost(NAMES_WAIT_MS, overlay.list(config.peer));

  function send(frame: OutgoingFrame, target: UdpTarget): void {
    socket.send(frame.bytes, target, (cause) => listener.unsent(frame, cause));
  }

  return {
    port,
    feedback: false,
    send(frame) {
      const { to, ttl } = frame;
      if (to === BROADCAST) for (const target of peers.all) send(frame, target);
      const target = peers.targetOf(to) ?? lan?.targetOf(to, port, ttl);
      if (target) send(frame, target);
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

/**
 * Receives the unicasts of other nodes, which a packet filter redirects to this port. The filter puts the last 16 bits
 * of the receiver's address in the source port, since Node.js does not tell to which address a datagram was sent.
 */
async function overhearOn(port: number, listener: HostLinkListener): Promise<{ close(): void }> {
  const socket = await bindUdp('0.0.0.0', port);
  return socket.on('message', (bytes, remote) => {
    const from = parseAddress(remote.address);
    if (from !== undefined) listener.received({ from, to: (from - (from % 65_536) + remote.port) as Address, bytes });
  });
}

function atMost(waitMs: number, work: Promise<void>): Promise<void> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(resolve, waitMs);
    work.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}
