/** The destination's REP_ACK (section 7): at once for a flow's first packet, and then one for each block of time. */
import type { Address } from '../../base/address.ts';
import { Cache } from '../../base/cache.ts';
import type { Envelope, Node } from '../../core/plugin.ts';
import type { Data } from '../../core/wire/messages.ts';
import { MAX_FLOWS, REP_ACK } from './messages.ts';

export class Acknowledger {
  /** The open block of each source and last hop, and whether data has come in it. */
  private readonly blocks: Cache<string, { owed: boolean }>;

  constructor(
    private readonly node: Node,
    private readonly blockMs: number,
  ) {
    this.blocks = new Cache(node, MAX_FLOWS);
  }

  received({ from, message: { source } }: Envelope<Data>): void {
    const block = this.blocks.get(`${source} ${from}`);
    if (block) block.owed = true;
    else this.acknowledge(source, from);
  }

  private acknowledge(source: Address, to: Address): void {
    const { node } = this;
    const key = `${source} ${to}`;
    const block = this.blocks.set(key, { owed: false });
    const ack = REP_ACK.of({ hopCount: 0, source, destination: node.address, destinationSequence: node.sequence });
    node.transmit(to, ack);
    node.after(this.blockMs, () => {
      this.blocks.delete(key);
      if (block.owed) this.acknowledge(source, to);
    });
  }
}
