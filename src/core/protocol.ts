/** What the router asks of a routing protocol. AODV is one, and a defense such as `receipts` may bring another. */
import type { Address } from '../base/address.ts';
import type { Envelope, Hooks, Node } from './plugin.ts';
import type { Data, Rreq } from './wire/messages.ts';

/**
 * The plug-ins' hooks end here. Plug-ins can use all of `Node` under any protocol, so AODV's table and its searches
 * remain beside another protocol, although no frame reaches them. `transmit` sees what they send, before any plug-in.
 */
export interface RoutingProtocol extends Pick<Hooks, 'transmit' | 'linkBroke' | 'distrusts' | 'pathTo'> {
  /** A packet of this node's application. */
  send(packet: Data): void;
  /** A frame for this node. */
  receive(envelope: Envelope): void;
  /** A unicast of this node that the link could not deliver. */
  failed(envelope: Envelope): void;
  /** The node stops, so the packets that the protocol holds are to be dropped. */
  stop(): void;
}

/** The node as a routing protocol sees it. */
export interface ProtocolNode extends Node {
  /** Makes a RREQ with the node's next id and number, and does not send it. Returns nothing over the rate limit. */
  newRequest(destination: Address, hopLimit: number): Rreq | undefined;
}
