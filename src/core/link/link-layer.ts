/** The layer between the host and the plug-ins. It knows who the neighbours are, and whether their links work. */
import type { Address } from '../../base/address.ts';
import type { Envelope } from '../plugin.ts';
import type { Part } from '../wire/layout.ts';
import type { Rrep } from '../wire/messages.ts';

export interface NeighborStatus {
  readonly neighbor: Address;
  readonly heardAt: number;
  readonly oneWay: boolean;
}

export interface LinkLayer {
  /** A frame for this node. Returns whether it may go up to the plug-ins. */
  arriving(envelope: Envelope): boolean;
  /** A frame that the plug-ins have let out. Returns the message to send. */
  leaving(envelope: Envelope): Part;
  /** That neighbour has sent a unicast to another node. */
  overheard(neighbor: Address): void;
  /** The routing protocol takes a failed unicast for a broken link. */
  failed(envelope: Envelope): void;
  /** The routing protocol believes a HELLO. Returns for how many milliseconds its sender counts as in range. */
  acceptHello(envelope: Envelope<Rrep>): number;
  /** Returns false if the node must keep quiet. */
  sendHello(): boolean;
  /** Whether the link to that neighbour has lately failed, so that hearing it is no reason to route through it. */
  doubts(neighbor: Address): boolean;
  parametersChanged(): void;
  /** Those heard within DELETE_PERIOD, and not given up since. */
  neighbors(): NeighborStatus[];
}

/** What the link layer asks of the layer above. */
export interface LinkListener {
  /** A next hop has fallen silent, and is to be sent something that it must answer. */
  probe(neighbor: Address): void;
  /** It has stayed silent. */
  lost(neighbor: Address): void;
}
