/** Carries IP packets between the TUN device and the mesh. */
import { broadcastOf, formatAddress, inSubnet, isUnicast } from '../../src/base/address.ts';
import { BadInput, Failure } from '../../src/base/errors.ts';
import { hostUnreachable, ipHeaderOf, udpPortsOf } from '../../src/core/wire/ip.ts';
import type { Data } from '../../src/core/wire/messages.ts';
import { IPV4 } from '../../src/runtime/layouts/payloads.ts';
import { fittingPacket, largestPacket } from '../mtu.ts';
import type { Service, ServiceContext } from '../service.ts';
import { TunDevice } from './device.ts';
import { setUp } from './setup.ts';
import { Unreachable } from './unreachable.ts';

const CHECK_INTERVAL_MS = 250;

export const openGateway: Service = async (context) => {
  const { node, config, log } = context;
  const name = config.tun;
  if (name === undefined) return undefined;
  const defense = node.setup.registry.defense(node.setup.defense);
  const largest = largestPacket(defense, node.router.parameters.netDiameter);
  const fitting = Math.min(fittingPacket(config, defense), largest);
  const wanted = config.mtu ?? fitting;
  if (wanted > largest) throw new BadInput(`--mtu: under ${defense.name} it is at most ${largest}`);

  const device = await TunDevice.open(name, fitting);
  try {
    const mtu = setUp(name, config, wanted);
    if (mtu > wanted) log.warn(`${name} has the MTU ${mtu}, too large for the link: ip link set ${name} mtu ${wanted}`);
    log.info(`carries IP packets on ${name}, with the MTU ${mtu}`);
  } catch (error) {
    device.close();
    throw error;
  }
  const gateway = new Gateway(context, largest, (packet) => device.write(packet));
  device.listen({
    received: (packets) => node.together(() => gateway.send(packets)),
    refused: (cause) => context.events.warn('tun', `${name} does not take a packet: ${cause}`),
    gone: (cause) => node.fail(new Failure(`the TUN device ${name} is gone: ${cause}`)),
  });
  const timer = setInterval(() => gateway.unreachable.check(), CHECK_INTERVAL_MS);
  return {
    close() {
      clearInterval(timer);
      device.close();
    },
  };
};

export class Gateway {
  readonly unreachable: Unreachable;

  constructor(
    private readonly context: ServiceContext,
    private readonly largest: number,
    private readonly write: (packet: Uint8Array) => void,
  ) {
    const { node } = context;
    this.unreachable = new Unreachable(node, write);
    node.observers.add((event) => this.unreachable.observe(event));
    node.applications.set(IPV4.type, (packet) => this.receive(packet));
  }

  /** IPv6, multicast and broadcast are dropped without a word: every Linux sends some on a new device. */
  send(packets: readonly Uint8Array[]): void {
    const { node, config } = this.context;
    for (const packet of packets) {
      const header = ipHeaderOf(packet);
      if (!header || !isUnicast(header.destination) || header.destination === broadcastOf(config.address)) continue;
      const { source, destination } = header;
      if (source !== node.address) this.refuse(`from ${formatAddress(source)}: only this node’s address may send`);
      else if (udpPortsOf(packet, header)?.from === node.port)
        this.refuse('of its own link: a peer is inside the mesh');
      else if (packet.length > this.largest) this.refuse(`of ${packet.length} bytes: the most is ${this.largest}`);
      else if (!inSubnet(config.address, destination)) this.unreachable.refuse(hostUnreachable(packet, header));
      else this.unreachable.sent(node.post(destination, IPV4.type, packet), packet, header);
    }
  }

  /** A defense that authenticates vouches for the frame's source. This extends its word to the packet's. */
  private receive({ source, payload }: Data): void {
    const { node } = this.context;
    const header = ipHeaderOf(payload);
    const from = () => `from ${formatAddress(source)}`;
    if (!header) this.refuse(`${from()}: it is malformed`);
    else if (header.source !== source) this.refuse(`${from()} in the name of ${formatAddress(header.source)}`);
    else if (header.destination !== node.address) this.refuse(`${from()} for ${formatAddress(header.destination)}`);
    // It would pass for a neighbour's frame.
    else if (udpPortsOf(payload, header)?.to === node.port) this.refuse(`${from()} for the link’s own port`);
    else this.write(payload);
  }

  private refuse(words: string): void {
    this.context.node.count('refusedIp');
    this.context.events.warn('refusedIp', `drops an IP packet ${words}`);
  }
}
