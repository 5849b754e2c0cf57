/** Gives the frames of each sender their own delay, jitter, loss and rate, as they leave an interface. */
import type { Address } from '../src/base/address.ts';
import type { IncomingLink } from '../src/testbed/compose/protocol.ts';
import { tc, tcAccepts } from './commands.ts';
import { macOf } from './mac.ts';

const SMALLEST_FRAME_BITS = 8 * 44;

export class Netem {
  /** The settings of each sender that has a class. */
  private readonly shaped = new Map<Address, string>();

  /** Nothing if the kernel has no netem. */
  static on(device: string): Netem | undefined {
    const trial = [
      `qdisc add dev ${device} root handle 1: htb`,
      `class add dev ${device} parent 1: classid 1:ffff htb rate 100gbit quantum 65535`,
      `qdisc add dev ${device} parent 1:ffff netem`,
      `filter add dev ${device} parent 1: protocol ip prio 1 u32 match ether src ${macOf(0 as Address)} flowid 1:ffff`,
    ];
    return tcAccepts(trial) ? new Netem(device) : undefined;
  }

  private constructor(private readonly device: string) {}

  shape(hearing: readonly IncomingLink[]): void {
    const commands = hearing.flatMap((link) => this.commandsFor(link));
    if (commands.length > 0) tc(commands);
  }

  private commandsFor({ from, loss, delayMs, jitterMs, bitsPerSecond, queue }: IncomingLink): string[] {
    const { device } = this;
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
    const netem = `qdisc replace dev ${device} parent 1:${number} handle ${number}: netem ${settings}`;
    if (before) return [netem];
    return [
      `class add dev ${device} parent 1: classid 1:${number} htb rate 100gbit burst 1m cburst 1m quantum 65535`,
      netem,
      `filter add dev ${device} parent 1: protocol ip prio 1 u32 match ether src ${macOf(from)} flowid 1:${number}`,
    ];
  }
}
