/** A RREQ that is sent only for monitors to hear. Nobody relays it, and its id and numbers are stale. */
import type { Address } from '../../base/address.ts';
import { HOP_LIMIT, RREQ, type Rreq } from '../../core/wire/messages.ts';
import { toSequence } from '../../core/wire/sequence.ts';

export function decoyRequest(originator: Address, destination: Address): Rreq {
  const flags = { join: false, repair: false, gratuitous: false, destinationOnly: true, unknownSequence: true };
  const numbers = { hopCount: 1, id: 0, originatorSequence: toSequence(0), destinationSequence: toSequence(0) };
  return RREQ.of({ ...flags, ...numbers, originator, destination, extensions: [HOP_LIMIT.of({ limit: 1 })] });
}
