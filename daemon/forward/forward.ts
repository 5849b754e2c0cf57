/** Forwards TCP and UDP ports through the mesh. It runs without rules too, so that a node says no at once. */

import { formatAddress } from '../../src/base/address.ts';
import { BadInput } from '../../src/base/errors.ts';
import { formatEndpoint } from '../endpoint.ts';
import { fittingPacket, largestPacket } from '../mtu.ts';
import type { Service } from '../service.ts';
import { cannotListen } from './causes.ts';
import { type Exposure, formatForward } from './rules.ts';
import { TcpPorts } from './tcp.ts';
import { UdpPorts } from './udp.ts';

/** On a link that carries less, the kernel splits the datagrams. */
const MIN_PACKET_BYTES = 256;

export const openForwards: Service = async (context) => {
  const { node, config, log } = context;
  const { forward = [], expose = [] } = config;
  checkOverlaps(expose);
  const defense = node.setup.registry.defense(node.setup.defense);
  const largest = largestPacket(defense, node.router.parameters.netDiameter);
  const fitting = Math.min(config.mtu ?? Math.max(fittingPacket(config, defense), MIN_PACKET_BYTES), largest);
  const ports = { tcp: new TcpPorts(context, fitting), udp: new UdpPorts(context, largest) };
  const close = () => {
    ports.tcp.close();
    ports.udp.close();
  };
  for (const rule of forward) {
    await ports[rule.transport].listen(rule).catch((error) => {
      close();
      throw cannotListen(rule, error);
    });
    log.info(`forwards ${formatForward(rule)}`);
  }
  for (const { transport, port, local, only } of expose) {
    const guests = only?.map(formatAddress).join(', ') ?? 'every node';
    log.info(`exposes ${formatEndpoint(local)} as ${transport.toUpperCase()} port ${port} to ${guests}`);
  }
  return { close };
};

/** Else a rule for every node would silently undo a rule for a few. */
export function checkOverlaps(rules: readonly Exposure[]): void {
  for (const [at, { transport, port, only }] of rules.entries()) {
    const twins = rules.slice(0, at).filter((other) => other.transport === transport && other.port === port);
    if (twins.some((other) => !only || !other.only || other.only.some((guest) => only.includes(guest))))
      throw new BadInput(`--expose: two rules give ${transport}:${port} to the same node; keep one`);
  }
}
