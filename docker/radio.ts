/**
 * A container's radio. Docker's bridge brings it every frame of the network; it keeps those that it would have heard.
 *
 *   eth0 ── ether (a bridge) ── antenna ══ radio0 ── meshwardd, or a guest
 *
 * All is decided at the receiver, since only there can a broadcast differ by link. netem shapes only what leaves an
 * interface, hence the veth pair: frames leave `antenna` on their way in. nftables drops those from out of range.
 */
import { existsSync } from 'node:fs';
import { type Address, formatAddress } from '../src/base/address.ts';
import { AODV_PORT } from '../src/core/wire/messages.ts';
import { type IncomingLink, MTU, RADIO } from '../src/testbed/compose/protocol.ts';
import { ip, nft } from './commands.ts';
import { BROADCAST_MAC, macOf } from './mac.ts';
import { Netem } from './netem.ts';

export const TUN = 'mesh0';
/** Where the unicasts of others arrive, with the last 16 bits of their receiver's address as the source port. */
export const OVERHEARD_PORT = 655;

/** No node: a next hop whose MAC address is the broadcast one. */
const EVERYONE = '10.77.255.254';

export const hasInterface = (name: string): boolean => existsSync(`/sys/class/net/${name}`);

/** Makes an nftables table from the rules that drop what the node does not hear. */
type NftTable = (deafness: readonly string[], overhears: boolean) => readonly string[];

interface Reception {
  readonly hearing: readonly IncomingLink[];
  /** Whether the node also wants the unicasts of others. */
  readonly overhears: boolean;
}

export class ContainerRadio {
  private readonly netem: Netem | undefined;
  private readonly reception: Reception = { hearing: [], overhears: false };
  private rules = '';

  /** `antenna` must exist, and be down: it comes up deaf. */
  constructor(
    private readonly family: 'ip' | 'bridge',
    private readonly table: NftTable,
  ) {
    this.netem = Netem.on('antenna');
    this.shape({});
    ip([
      ...(hasInterface('ether') ? ['link delete ether'] : []),
      'address flush dev eth0',
      'link add ether type bridge',
      ...['eth0', 'antenna'].map((port) => `link set ${port} master ether`),
      ...['ether', 'antenna'].map((link) => `link set ${link} up`),
    ]);
  }

  get hasNetem(): boolean {
    return this.netem !== undefined;
  }

  shape(change: Partial<Reception>): void {
    const { hearing, overhears } = Object.assign(this.reception, change);
    this.netem?.shape(hearing);
    const name = `table ${this.family} radio`;
    // The table is replaced in one transaction.
    const rules = [`add ${name}`, `delete ${name}`, `${name} {`, ...this.table(this.deafness(hearing), overhears), '}'];
    if (rules.join() !== this.rules) nft(rules);
    this.rules = rules.join();
  }

  private deafness(hearing: readonly IncomingLink[]): string[] {
    const lossy = this.netem ? [] : hearing.filter(({ loss }) => loss > 0);
    return [
      hearing.length > 0 ? `ether saddr != { ${hearing.map(({ from }) => macOf(from)).join(', ')} } drop` : 'drop',
      ...lossy.map(
        ({ from, loss }) =>
          `ether saddr ${macOf(from)} numgen random mod 1000000 >= ${Math.min(999_999, Math.round(1e6 * (1 - loss)))} drop`,
      ),
    ];
  }
}

/** A radio whose far end is in this container. It filters in the `ip` family, which every kernel has. */
export function daemonRadio(address: Address): ContainerRadio {
  const self = formatAddress(address);
  const { name, subnet, prefixLength, broadcast } = RADIO;
  ip([
    ...(hasInterface(name) ? [`link delete ${name}`] : []),
    `link add ${name} address ${macOf(address)} mtu ${MTU} up type veth peer name antenna mtu ${MTU}`,
    `address add ${self}/${prefixLength} broadcast + dev ${name} noprefixroute`,
    `neighbor replace ${EVERYONE} lladdr ${BROADCAST_MAC} dev ${name}`,
    `route replace ${subnet} via ${EVERYONE} dev ${name} onlink`,
  ]);
  const forOthers = `ip daddr != { ${self}, ${broadcast}, 255.255.255.255 } udp dport ${AODV_PORT}`;
  return new ContainerRadio('ip', (deafness, overhears) => [
    'chain hear {',
    'type filter hook prerouting priority -300',
    `iifname != "${name}" accept`,
    ...deafness,
    overhears ? `${forOthers} @th,0,16 set @nh,144,16 udp dport set ${OVERHEARD_PORT} ip daddr set ${self}` : '',
    '}',
    // The inner bridge would hand frames up too, unshaped.
    'chain only_radio {',
    'type filter hook input priority 0',
    `iifname != { "lo", "${name}", "${TUN}" } drop`,
    '}',
  ]);
}
