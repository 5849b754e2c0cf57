/** Tells an attacker's own traffic from the traffic that it is asked to relay. */
import type { Address } from '../base/address.ts';
import type { Envelope, Next, Node } from '../core/plugin.ts';
import type { Part } from '../core/wire/layout.ts';
import { DATA, type Data, isHello } from '../core/wire/messages.ts';

/** Whether a message, of AODV or of any defense, runs between two other nodes. */
export function isInTransit(message: Part, self: Address): boolean {
  const { source, originator, destination } = message as Part & Partial<Record<string, Address>>;
  return destination !== undefined && !isHello(message) && ![source, originator, destination].includes(self);
}

/** Whether it is a data frame of others. A defense's own data frames count too. */
export function isTransitData(message: Part, self: Address): message is Data {
  return DATA.is(message) && isInTransit(message, self);
}

/** A defense's own frame is no packet, so its loss is told as a misdeed. */
export function swallow(node: Node, packet: Data): void {
  if (packet.id !== 0) node.drop(packet, 'attacker');
  else node.emit({ type: 'misdeed', step: 'swallow', text: 'swallows a data frame of the defense' });
}

export function relayNothing(node: Node, envelope: Envelope, next: Next<Envelope>): void {
  const { message } = envelope;
  if (isTransitData(message, node.address)) swallow(node, message);
  else if (!isInTransit(message, node.address)) next(envelope);
}
