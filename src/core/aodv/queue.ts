/** Packets that wait for a route, first in, first out (RFC 3561, section 6.3). */
import type { Address } from '../../base/address.ts';
import type { Timer } from '../../base/scheduler.ts';
import type { RouterContext } from '../context.ts';
import { nameOf } from '../events.ts';
import type { Data } from '../wire/messages.ts';

interface QueuedPacket {
  readonly packet: Data;
  readonly expiresAt: number;
}

/** Holds `queueLimit` packets. When it is full, the oldest of the longest line goes: one dead end starves no other. */
export class PacketQueue {
  private readonly lines = new Map<Address, QueuedPacket[]>();
  private size = 0;
  private sweep: Timer | undefined;

  constructor(private readonly core: RouterContext) {}

  lengthFor(destination: Address): number {
    return this.lines.get(destination)?.length ?? 0;
  }

  add(packet: Data): void {
    const { clock, parameters } = this.core;
    while (this.size >= parameters.queueLimit) {
      const longest = [...this.lines.values()].reduce((a, b) => (b.length > a.length ? b : a));
      this.core.drop(this.shift(longest), 'queueFull');
    }
    const line = this.lines.get(packet.destination) ?? [];
    line.push({ packet, expiresAt: clock.now + parameters.queueTimeoutMs });
    this.lines.set(packet.destination, line);
    this.size++;
    this.sweep ??= clock.after(parameters.queueTimeoutMs, () => this.expire());
    if (packet.id !== 0) this.core.emit({ type: 'queued', packet: nameOf(packet) });
  }

  take(destination: Address): Data[] {
    const line = this.lines.get(destination) ?? [];
    this.lines.delete(destination);
    this.size -= line.length;
    return line.map(({ packet }) => packet);
  }

  takeOne(destination: Address): Data | undefined {
    const line = this.lines.get(destination);
    return line && this.shift(line);
  }

  takeAll(): Data[] {
    return [...this.lines.keys()].flatMap((destination) => this.take(destination));
  }

  private shift(line: QueuedPacket[]): Data {
    const { packet } = line.shift() as QueuedPacket;
    if (line.length === 0) this.lines.delete(packet.destination);
    this.size--;
    return packet;
  }

  private expire(): void {
    const { clock } = this.core;
    let nextAt = Number.POSITIVE_INFINITY;
    for (const line of this.lines.values()) {
      while (line[0] && line[0].expiresAt <= clock.now) this.core.drop(this.shift(line), 'queueTimeout');
      nextAt = Math.min(nextAt, line[0]?.expiresAt ?? nextAt);
    }
    this.sweep = this.size > 0 ? clock.at(nextAt, () => this.expire()) : undefined;
  }
}
