/** Sends frames in other nodes' names. The attack's `transmit` hook must pass each frame through `relabel`. */
import type { Address } from '../base/address.ts';
import type { Envelope, Node } from '../core/plugin.ts';
import type { Part } from '../core/wire/layout.ts';

export type TransmitAs = (alias: Address, to: Address, message: Part) => void;

export class Aliases {
  /** In whose name the frame that is on its way out goes. */
  private current: Address | undefined;

  constructor(private readonly node: Node) {}

  readonly transmitAs: TransmitAs = (alias, to, message) => {
    this.current = alias;
    this.node.transmit(to, message);
    this.current = undefined;
  };

  relabel(envelope: Envelope): Envelope {
    return this.current === undefined ? envelope : { ...envelope, from: this.current };
  }
}
