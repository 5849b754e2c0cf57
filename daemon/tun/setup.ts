/** Gives the TUN device its address, MTU and routes, or checks those that root gave it. */
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { networkInterfaces } from 'node:os';
import { type Address, broadcastOf, formatAddress } from '../../src/base/address.ts';
import { causeOf, Failure } from '../../src/base/errors.ts';
import type { Config } from '../config.ts';
import { mtuOfDevice } from '../mtu.ts';

/** Packets that wait in the kernel for the daemon. */
const QUEUE_LENGTH = 1000;
/** A user's PATH may lack the folders of `ip`. */
const SYSTEM_PATH = '/usr/sbin:/sbin:/usr/bin:/bin';

/**
 * With `--interface`, the link has the mesh's subnet too. The two halves of the subnet are more specific, so programs
 * take the TUN device. The daemon names the link for its own datagrams.
 */
function commandsFor(name: string, { address: subnet, interface: link }: Config, mtu: number): string[] {
  const { prefixLength } = subnet;
  const own = formatAddress(subnet.address);
  const half = 2 ** (31 - prefixLength);
  const halves = [2, 1].map((count) => formatAddress((broadcastOf(subnet) + 1 - count * half) as Address));
  return [
    `link set dev ${name} mtu ${mtu} txqueuelen ${QUEUE_LENGTH} up`,
    `address replace ${own}/${link === undefined ? prefixLength : 32} dev ${name}`,
    ...(link === undefined ? [] : halves.map((first) => `route replace ${first}/${prefixLength + 1} dev ${name}`)),
  ];
}

/** Returns the MTU that the device has. */
export function setUp(name: string, config: Config, mtu: number): number {
  if (config.interface !== undefined) checkReversePath(config.interface);
  const commands = commandsFor(name, config, mtu);
  const { status, stderr, error } = spawnSync('ip', ['-batch', '-'], {
    input: `${commands.join('\n')}\n`,
    encoding: 'utf8',
    env: { PATH: `${process.env.PATH}:${SYSTEM_PATH}` },
  });
  if (status === 0) return mtu;
  if (hasAddress(name, config.address.address)) return mtuOfDevice(name) ?? mtu;
  const cause = error ? `ip, of iproute2, cannot be run (${causeOf(error)})` : stderr.split('\n')[0];
  throw new Failure(
    `cannot set up ${name}: ${cause}. As root, run:\n${commands.map((one) => `  ip ${one}`).join('\n')}`,
  );
}

function hasAddress(name: string, address: Address): boolean {
  return networkInterfaces()[name]?.some((entry) => entry.address === formatAddress(address)) ?? false;
}

/** The route back to a neighbour now leads through the TUN device, so a strict filter would drop all its frames. */
function checkReversePath(link: string): void {
  const modes = ['all', link].map((name) => Number(readFileSync(`/proc/sys/net/ipv4/conf/${name}/rp_filter`, 'utf8')));
  if (Math.max(...modes) === 1)
    throw new Failure(`--tun with --interface needs a loose filter: sysctl -w net/ipv4/conf/${link}/rp_filter=2`);
}
