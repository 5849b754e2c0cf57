/** The daemon's own UDP port, which serves an interface, a list of peers, or both. */
import { isIP } from 'node:net';
import { networkInterfaces } from 'node:os';
import { BadInput } from '../src/input/errors.ts';
import { unknownName } from '../src/input/names.ts';
import {
  type Address,
  BROADCAST,
  broadcastOf,
  formatAddress,
  inSubnet,
  parseAddress,
  type Subnet,
} from '../src/wire/address.ts';
import type { OutgoingFrame } from '../src/wire/frame.ts';
import type { Config, Endpoint } from './config.ts';
import { openDatagrams } from './datagrams.ts';
import type { Link, LinkListener } from './link.ts';
import type { Log } from './log.ts';
import { overhearOn } from './overhearing.ts';
import { Peers } from './peers.ts';

/** A peer may be many IP hops away, so its datagrams do not get the frame's TTL. */
const PEER_TTL = 64;

export async function openUdpLink(config: Config, listener: LinkListener, log: Log): Promise<Link> {
  const { address: self } = config.address;
  const lan = config.interface === undefined ? undefined : subnetOn(config.interface, config.address);
  const peers = new Peers(config.peer, isIP(config.listen.host) === 6, log);
  await peers.resolve();
  const socket = await openDatagrams(config, {
    received(bytes, host, port) {
      const from = peers.at(host, port) ?? neighborAt(host);
      // The datagram does not say whether it was broadcast, and the router need not know.
      if (from !== undefined) listener.received({ from, to: self, bytes });
      else listener.stranger(`${host}:${port}`);
    },
    trouble: (cause) => log.warn(`the socket reports: ${cause}`),
  }).catch((error) => {
    peers.close();
    throw error;
  });
  const { port } = socket;
  const overheard = config.overheardPort === undefined ? undefined : await overhearOn(config.overheardPort, listener);

  function neighborAt(host: string): Address | undefined {
    const source = lan && parseAddress(host);
    return lan && source && inSubnet(lan, source) ? source : undefined;
  }

  function send(frame: OutgoingFrame, { host, port }: Endpoint, ttl: number, isLocal: boolean): void {
    socket.send(frame.bytes, { host, port, ttl, isLocal }, (cause) => listener.unsent(frame, cause));
  }

  return {
    port,
    feedback: false,
    send(frame) {
      const broadcast = frame.to === BROADCAST;
      const endpoints = peers.endpointsFor(frame.to);
      for (const endpoint of endpoints) send(frame, endpoint, PEER_TTL, false);
      if (!broadcast && endpoints.length > 0) return;
      // ns-3 hears only the subnet's broadcast address, and every other implementation hears that too.
      const to = broadcast && lan ? broadcastOf(lan) : frame.to;
      if (lan && inSubnet(lan, to)) send(frame, { host: formatAddress(to), port }, frame.ttl, true);
      else if (!broadcast) listener.unsent(frame, 'no link leads to that neighbour');
    },
    close() {
      peers.close();
      overheard?.close();
      socket.close();
    },
  };
}

/** On an interface, a node is known by the source address of its datagrams. So the interface must have the node's. */
function subnetOn(name: string, { address }: Subnet): Subnet {
  const all = networkInterfaces();
  if (!Object.hasOwn(all, name))
    throw new BadInput(
      `${unknownName('interface', name, Object.keys(all))} (one that is down, or has no address, does not count)`,
    );
  const own = all[name]?.find((entry) => entry.address === formatAddress(address));
  if (!own?.cidr)
    throw new BadInput(`${name} does not have the address ${formatAddress(address)}; add it with \`ip address add\``);
  return { address, prefixLength: Number(own.cidr.split('/')[1]) };
}
