/** What the defenses that seal data do alike with a data frame. */
import { words } from '../core/crypto/symmetric.ts';
import type { Envelope, Node } from '../core/plugin.ts';
import type { RefusalReason } from '../core/reasons.ts';
import type { Data } from '../core/wire/messages.ts';

/** What a seal covers beside the payload: all of a data frame's header that relays leave alone. */
export function dataHeader({ source, destination, id }: Data): Uint8Array {
  return words(source, destination, id);
}

/** Tells both why the frame is refused, and that its packet is lost. */
export function discard(node: Node, envelope: Envelope<Data>, reason: RefusalReason): void {
  node.refuse(envelope, reason);
  node.drop(envelope.message, 'refused');
}
