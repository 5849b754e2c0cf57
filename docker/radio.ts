/**
 * A container's radio. Docker's bridge brings it every frame of the network; it keeps those that it would have heard.
 *
 *   eth0 ── ether (a bridge) ── antenna ══ radio0 ── meshwardd
 *                               netem      nftables
 *
 * All is decided at the receiver, since only there can a broadcast differ by link. netem shapes only what leaves an
 * interface, hence the veth pair: frames leave `antenna` on their way in.
 */
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { causeOf, Failure } from '../src/input/errors.ts';
import { type Hearing, MTU } from '../src/lab/compose/protocol.ts';
import { type Address, formatAddress } from '../src/wire/address.ts';
import { AODV_PORT } from '../src/wire/messages.ts';

export const INTERFACE = 'radio0';
export const TUN = 'mesh0';
export const PREFIX_LENGTH = 16;
/** Where the unicasts of others arrive, with the last 16 bits of their receiver's address as the source port. */
export const OVERHEARD_PORT = 655;

const [SUBNET, SUBNET_BROADCAST] = ['10.77.0.0/16', '10.77.255.255'];
/** No node: a next hop whose MAC address is the broadcast one, so that every container gets every unicast too. */
const EVERYONE = '10.77.255.254';
const SMALLEST_FRAME_BITS = 8 * 44;

/** Returns what the program complained of, if it failed. */
function attempt(program: string, flags: readonly string[], lines: readonly string[]): string | undefined {
  const { status, stderr, error } = spawnSync(program, flags, { input: `${lines.join('\n')}\n`, encoding: 'utf8' });
  return status === 0 ? undefined : stderr?.trim() || causeOf(error);
}

function must(program: string, flags: readonly string[], lines: readonly string[]): void {
  const complaint = attempt(program, flags, lines);
  if (complaint !== undefined) throw new Failure(`cannot set up the radio with ${program}: ${complaint}`);
}

const BATCH = ['-batch', '-'];
/** nft reads its standard input by name, which it cannot do with the socket that Node.js gives it. */
const nft = (lines: readonly string[]) => must('nft', [lines.join('\n')], []);

export class Radio {
  readonly hasNetem: boolean;
  /** The netem settings of each sender that has a class. */
  private readonly shaped = new Map<Address, string>();
  private rules = '';

  constructor() {
    if (existsSync(`/sys/class/net/${INTERFACE}`)) must('ip', BATCH, [`link delete ${INTERFACE}`, 'link delete ether']);
    must('ip', BATCH, [
      'address flush dev eth0',
      `link add ${INTERFACE} mtu ${MTU} type veth peer name antenna mtu ${MTU}`,
      'link add ether type bridge',
      ...['eth0', 'antenna'].map((port) => `link set ${port} master ether`),
      ...['ether', 'antenna', INTERFACE].map((link) => `link set ${link} up`),
    ]);
    const trial = [
      'qdisc add dev antenna root handle 1: htb',
      'class add dev antenna parent 1: classid 1:ffff htb rate 100gbit quantum 65535',
      'qdisc add dev antenna parent 1:ffff netem',
      'filter add dev antenna parent 1: protocol ip prio 1 u32 match ip src 0.0.0.0/32 flowid 1:ffff',
    ];
    this.hasNetem = attempt('tc', BATCH, trial) === undefined;
  }

  tune(address: Address): void {
    must('ip', BATCH, [
      `address flush dev ${INTERFACE}`,
      `address add ${formatAddress(address)}/${PREFIX_LENGTH} broadcast + dev ${INTERFACE} noprefixroute`,
      `neighbor replace ${EVERYONE} lladdr ff:ff:ff:ff:ff:ff dev ${INTERFACE}`,
      `route replace ${SUBNET} via ${EVERYONE} dev ${INTERFACE} onlink`,
    ]);
    this.shape(address, [], false);
  }

  shape(self: Address, hearing: readonly Hearing[], overhears: boolean): void {
    const commands = this.hasNetem ? hearing.flatMap((link) => this.netemCommands(link)) : [];
    if (commands.length > 0) must('tc', BATCH, commands);
    const rules = this.filterRules(formatAddress(self), hearing, overhears);
    if (rules.join() !== this.rules) nft(rules);
    this.rules = rules.join();
  }

  private netemCommands({ from, loss, delayMs, jitterMs, bitsPerSecond, queue }: Hearing): string[] {
    // netem's queue also holds the frames that are merely being delayed.
    const limit = Math.min(
      2 ** 31,
      queue + Math.ceil(((delayMs + jitterMs) * bitsPerSecond) / 1000 / SMALLEST_FRAME_BITS),
    );
    const times = [delayMs, jitterMs].map((ms) => `${Math.round(ms * 1000)}us`).join(' ');
    const settings = `limit ${limit} delay ${times} loss ${(100 * loss).toFixed(4)}% rate ${Math.round(bitsPerSecond)}bit`;
    const before = this.shaped.get(from);
    if (before === settings) return [];
    this.shaped.set(from, settings);
    const number = ((from & 0xffff) + 1).toString(16);
    const netem = `qdisc replace dev antenna parent 1:${number} handle ${number}: netem ${settings}`;
    if (before) return [netem];
    return [
      `class add dev antenna parent 1: classid 1:${number} htb rate 100gbit burst 1m cburst 1m quantum 65535`,
      netem,
      `filter add dev antenna parent 1: protocol ip prio 1 u32 match ip src ${formatAddress(from)}/32 flowid 1:${number}`,
    ];
  }

  /** The table is replaced in one transaction. */
  private filterRules(self: string, hearing: readonly Hearing[], overhears: boolean): string[] {
    const lossy = this.hasNetem ? [] : hearing.filter(({ loss }) => loss > 0);
    const forOthers = `ip daddr != { ${self}, ${SUBNET_BROADCAST}, 255.255.255.255 } udp dport ${AODV_PORT}`;
    return [
      'add table ip radio',
      'delete table ip radio',
      'table ip radio {',
      'chain hear {',
      'type filter hook prerouting priority -300',
      `iifname != "${INTERFACE}" accept`,
      hearing.length > 0 ? `ip saddr != { ${hearing.map(({ from }) => formatAddress(from)).join(', ')} } drop` : 'drop',
      ...lossy.map(
        ({ from, loss }) =>
          `ip saddr ${formatAddress(from)} numgen random mod 1000000 >= ${Math.min(999_999, Math.round(1e6 * (1 - loss)))} drop`,
      ),
      overhears ? `${forOthers} @th,0,16 set @nh,144,16 udp dport set ${OVERHEARD_PORT} ip daddr set ${self}` : '',
      '}',
      // The inner bridge would hand frames up too, unshaped.
      'chain only_radio {',
      'type filter hook input priority 0',
      `iifname != { "lo", "${INTERFACE}", "${TUN}" } drop`,
      '}',
      '}',
    ];
  }
}
