/** Frames, as a router and its host hand them to each other. */
import type { Address } from '../../base/address.ts';

/** One datagram on one hop. */
export interface Frame {
  readonly from: Address;
  /** A neighbour, or BROADCAST. */
  readonly to: Address;
  readonly bytes: Uint8Array;
}

export interface OutgoingFrame extends Frame {
  /** For the IP header, where other implementations look for a RREQ's hop limit. */
  readonly ttl: number;
}
