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

/** Holds `queueLimit` packets. When it is full, the oldest for the busiest destination goes, so none starves another. */
export class PacketQueue {
  private readonly queues = new Map<Address, QueuedPacket[]>();
  private size = 0;
  private sweep: Timer | undefined;

  constructor(private readonly context: RouterContext) {}

  lengthFor(destination: Address): number {
    return this.queues.get(destination)?.length ?? 0;
  }

  add(packet: Data): void {
    const { clock, parameters } = this.context;
    while (this.size >= parameters.queueLimit) {
      const longest = [...this.queues.values()].reduce((a, b) => (b.length > a.length ? b : a));
      this.context.drop(this.shift(longest), 'queueFull');
    }
    const queue = this.queues.get(packet.destination) ?? [];
    queue.push({ packet, expiresAt: clock.now + parameters.queueTimeoutMs });
    this.queues.set(packet.destination, queue);
    this.size++;
    this.sweep ??= clock.after(parameters.queueTimeoutMs, () => this.expire());
    if (packet.id !== 0) this.context.emit({ type: 'queued', packet: nameOf(packet) });
  }

  take(destination: Address): Data[] {
    const queue = this.queues.get(destination) ?? [];
    this.queues.delete(destination);
    this.size -= queue.length;
    return queue.map(({ packet }) => packet);
  }

  takeOne(destination: Address): Data | undefined {
    const queue = this.queues.get(destination);
    return queue && this.shift(queue);
  }

  takeAll(): Data[] {
    return [...this.queues.keys()].flatMap((destination) => this.take(destination));
  }

  private shift(queue: QueuedPacket[]): Data {
    const { packet } = queue.shift() as QueuedPacket;
    if (queue.length === 0) this.queues.delete(packet.destination);
    this.size--;
    return packet;
  }

  private expire(): void {
    const { clock } = this.context;
    let nextAt = Number.POSITIVE_INFINITY;
    for (const queue of this.queues.values()) {
      while (queue[0] && queue[0].expiresAt <= clock.now) this.context.drop(this.shift(queue), 'queueTimeout');
      nextAt = Math.min(nextAt, queue[0]?.expiresAt ?? nextAt);
    }
    this.sweep = this.size > 0 ? clock.at(nextAt, () => this.expire()) : undefined;
  }
}
