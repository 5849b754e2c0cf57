/** The packets for one destination that wait to be sent, for the first time or again. */
import { below } from '../../base/random.ts';
import { type DropReason, nameOf } from '../../core/events.ts';
import type { Node } from '../../core/plugin.ts';
import type { Data } from '../../core/wire/messages.ts';
import type { SealedPacket } from './sealed-packet.ts';

/** All that a node holds for all destinations, waiting or under way. A packet counts for its bookkeeping too. */
export const MAX_HELD_BYTES = 16 * 2 ** 20;
const BOOKKEEPING_BYTES = 512;

export interface PendingPacket extends SealedPacket {
  readonly expiresAt: number;
}

const sizeOf = ({ payload }: Data): number => payload.length + BOOKKEEPING_BYTES;

export class SendQueue {
  private readonly stream: number;
  private numbers = 0;
  private waiting: PendingPacket[] = [];

  constructor(
    private readonly node: Node,
    private readonly memory: { heldBytes: number },
  ) {
    this.stream = below(node.random, 2 ** 32);
  }

  get length(): number {
    return this.waiting.length;
  }

  /** When it is full the oldest goes, as in AODV's queue. Returns whether the packet was taken. */
  add(packet: Data): boolean {
    const { node, memory } = this;
    const isFull = () =>
      this.waiting.length >= node.parameters.queueLimit || memory.heldBytes + sizeOf(packet) > MAX_HELD_BYTES;
    while (this.waiting.length > 0 && isFull()) this.drop(this.waiting.splice(0, 1), 'queueFull');
    if (isFull()) {
      node.drop(packet, 'queueFull');
      return false;
    }
    memory.heldBytes += sizeOf(packet);
    const expiresAt = node.now + node.parameters.queueTimeoutMs;
    this.waiting.push({ packet, stream: this.stream, number: this.numbers++ >>> 0, expiresAt });
    return true;
  }

  putBack(packets: readonly PendingPacket[]): void {
    if (packets.length === 0) return;
    this.waiting = [...packets, ...this.waiting].sort((a, b) => a.number - b.number);
    for (const { packet } of packets) this.announce(packet);
  }

  announce(packet: Data): void {
    if (packet.id !== 0) this.node.emit({ type: 'queued', packet: nameOf(packet) });
  }

  get first(): PendingPacket | undefined {
    return this.waiting[0];
  }

  /** It still counts as held, until it is released. */
  next(): PendingPacket | undefined {
    return this.waiting.shift();
  }

  release(packets: readonly PendingPacket[]): void {
    for (const { packet } of packets) this.memory.heldBytes -= sizeOf(packet);
  }

  expire(): void {
    while (this.waiting[0] && this.waiting[0].expiresAt <= this.node.now)
      this.drop(this.waiting.splice(0, 1), 'queueTimeout');
  }

  clear(): void {
    this.drop(this.waiting.splice(0), 'nodeDown');
  }

  private drop(packets: readonly PendingPacket[], reason: DropReason): void {
    this.release(packets);
    for (const { packet } of packets) this.node.drop(packet, reason);
  }
}
