/** Tells an attacker's own traffic from the traffic that it is asked to relay. */

import type { Address } from '../base/address.ts';
import type { Envelope, Next, Node } from '../core/plugin.ts';
import type { Part } from '../core/wire/layout.ts';
import { DATA, type Data, isHello } from '../core/wire/messages.ts';
import type { Insider } from './insider/insider.ts';

/** Whether a message, of AODV or of any defense, runs between two other nodes. */
export function isInTransit(message: Part, self: Address): boolean {
  const { source, originator, destination } = message as Part & Partial<Record<string, Address>>;
  return destination !== undefined && !isHello(message) && ![source, originator, destination].includes(self);
}

/** Whether a dropper swallows it: any data frame of others, a defense's own as well. */
export function isDroppable(node: Node, insider: Insider, message: Part): message is Data {
  return DATA.is(message) && (isInTransit(message, node.address) || insider.swallows?.(message) === true);
}

/** A defense's own frame is no packet, so its loss is told as a misdeed. */
export function swallow(node: Node, packet: Data): void {
  if (packet.id !== 0) node.drop(packet, 'attacker');
  else node.emit({ type: 'misdeed', step: 'swallow', text: 'swallows a data frame of the defense' });
}

export function relayNothing(node: Node, insider: Insider, envelope: Envelope, next: Next<Envelope>): void {
  const { message } = envelope;
  if (isDroppable(node, insider, message)) swallow(node, message);
  else if (!isInTransit(message, node.address)) next(envelope);
}
