/** Forwards TCP and UDP ports through the mesh. It runs without rules too, so that the node refuses others at once. */
import { formatAddress } from '../../src/base/address.ts';
import { BadInput, causeOf, codeOf, Failure } from '../../src/base/errors.ts';
import { formatEndpoint } from '../endpoint.ts';
import { fittingPacket, largestPacket } from '../mtu.ts';
import type { Service } from '../service.ts';
import { type Exposure, formatForward } from './rules.ts';
import { TcpPorts } from './tcp.ts';
import { UdpPorts } from './udp.ts';

/** On a link that carries less, the kernel splits the datagrams. */
const MIN_PACKET_BYTES = 256;
const BIND_CAUSES: Record<string, string> = {
  EADDRINUSE: 'the port is in use; choose another',
  EACCES: 'a port below 1024 needs root or CAP_NET_BIND_SERVICE; choose another',
  EADDRNOTAVAIL: 'this machine does not have that address',
};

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
      throw new Failure(`cannot forward ${formatForward(rule)}: ${BIND_CAUSES[codeOf(error) ?? ''] ?? causeOf(error)}`);
    });
    log.info(`forwards ${formatForward(rule)}`);
  }
  for (const { transport, port, local, only } of expose) {
    const allowed = only?.map(formatAddress).join(', ') ?? 'every node';
    log.info(`exposes ${formatEndpoint(local)} as ${transport.toUpperCase()} port ${port} to ${allowed}`);
  }
  return { close };
};

/** Two rules may not give one port to the same node, or a rule for every node would silently undo one for a few. */
export function checkOverlaps(rules: readonly Exposure[]): void {
  for (const [at, { transport, port, only }] of rules.entries()) {
    const samePort = rules.slice(0, at).filter((other) => other.transport === transport && other.port === port);
    if (samePort.some((other) => !only || !other.only || other.only.some((node) => only.includes(node))))
      throw new BadInput(`--expose: two rules give ${transport}:${port} to the same node; keep one`);
  }
}
