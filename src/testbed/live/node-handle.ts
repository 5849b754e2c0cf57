/** The conductor's end of the steering protocol, for one node, whether a process or a container runs it. */
import type { PacketName } from '../../core/events.ts';
import type { Channel } from '../../runtime/control/channel.ts';
import type { Steering, Tables, TimedEvent } from '../../runtime/control/protocol.ts';

export class NodeHandle<Remote extends Steering = Steering> {
  /** To whatever runs the node now. Without one, orders are dropped. */
  channel: Channel<Remote, TimedEvent> | undefined;
  private lastOrder: Promise<unknown> = Promise.resolve();

  /** `failed` is not told of a connection that has closed: its host learns of that in its own way. */
  constructor(private readonly failed: (error: unknown) => void) {}

  /** Orders are carried out one after another, each on the channel that the node had when it was given. */
  async order(action: (channel: Channel<Remote, TimedEvent>) => unknown): Promise<void> {
    const { channel } = this;
    if (!channel) return;
    this.lastOrder = this.lastOrder.then(() => action(channel)).catch((error) => channel.isOpen && this.failed(error));
    await this.lastOrder;
  }

  /** The next order does not wait for the answer. */
  send(packet: PacketName, size: number): void {
    void this.order((channel: Channel<Steering, TimedEvent>) => {
      channel.call('send', { packet, size }).catch((error) => channel.isOpen && this.failed(error));
    });
  }

  async tables(): Promise<Tables | null> {
    return (this.channel as Channel<Steering, TimedEvent> | undefined)?.call('tables') ?? null;
  }
}
