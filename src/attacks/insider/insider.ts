/** What an attacker knows of one defense. The attacks are written over plain AODV, and ask here for the rest. */
import type { Address } from '../../base/address.ts';
import type { Envelope, Next, Node } from '../../core/plugin.ts';
import type { Part } from '../../core/wire/layout.ts';
import type { Rrep, Rreq } from '../../core/wire/messages.ts';
import type { TransmitAs } from '../spoofing.ts';

export interface Forgery {
  /** As plain AODV would take it. */
  readonly reply: Rrep;
  /** The neighbour that will get it. */
  readonly to: Address;
  /** The latest request heard between the reply's two ends. A hijacker may have heard none. */
  readonly request?: Rreq;
  /** Whether to give the destination as the reply's initiator. */
  readonly spoof: boolean;
  /** The cooperative black hole that will vouch for it. */
  readonly partner?: Address;
}

/** Whatever an insider sends with `node.transmit` passes the defense's own `transmit` hook on its way out. */
export interface Insider {
  /** Every black hole: dresses a forged reply in the defense's wire format. */
  disguise?(forgery: Forgery): Rrep;
  /** Every black hole: answers what a neighbour must ask before it takes a forgery. Returns whether it has. */
  assist?(envelope: Envelope): boolean;
  /** `cooperative`: answers a question about its partner or itself. Returns whether it has dealt with the frame. */
  vouch?(envelope: Envelope, partner: Address): boolean;

  /** `impostor`: a request that it must not answer. It treats it as an honest node would. */
  isBait?(envelope: Envelope<Rreq>): boolean;
  /**
   * `impostor`: sees each frame before its black hole does, to pass the defense's checks.
   * `honestly` hands the frame to the defense beneath. Returns whether it has dealt with the frame.
   */
  impersonate?(envelope: Envelope, honestly: Next<Envelope>): boolean;
  /** `impostor`: sees the unicasts of others. */
  eavesdrop?(envelope: Envelope): void;
  /** `impostor`: no forged reply can pass, so it rushes the true ones instead. */
  readonly unforgeable?: boolean;

  /** `slander`: accuses these nodes, about once a second. `transmitAs` sends in another's name. */
  accuse?(victims: readonly Address[], transmitAs: TransmitAs): void;
  /** `slander`: sees each frame, received or overheard, to report its link as broken. */
  denounce?(envelope: Envelope, transmitAs: TransmitAs): void;
  /** `slander`: puts accusations into a frame that the defense is sending, such as a HELLO. */
  defame?(message: Part, victims: readonly Address[]): Part;

  /** `rushing`: understates distance in any frame that it sends. It replaces the default, `withoutHops`. */
  understate?(message: Part): Part;
  /**
   * `rushing`, if it drops everything: sees each frame, received or overheard, to offer paths that do not exist.
   * Returns whether it has dealt with the frame.
   */
  shortcut?(envelope: Envelope): boolean;
}

/** Made once for each attacker, so it may keep state. */
export type InsiderOf = (node: Node) => Insider;
