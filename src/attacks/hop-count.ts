import type { Address } from '../base/address.ts';
import type { Part } from '../core/wire/layout.ts';
import { DATA } from '../core/wire/messages.ts';
import { isInTransit } from './transit.ts';

/** A control message of others, of AODV or of any defense, as if it had set out from here. */
export function withoutHops(message: Part, self: Address): Part {
  const { hopCount } = message as Part & { hopCount?: number };
  return hopCount && !DATA.is(message) && isInTransit(message, self) ? ({ ...message, hopCount: 0 } as Part) : message;
}
