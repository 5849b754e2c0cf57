/** What the link layer and AODV's mechanisms share within one router. Its functions lead through the plug-ins to the host. */
import type { Address } from '../base/address.ts';
import type { Random } from '../base/random.ts';
import type { Scheduler } from '../base/scheduler.ts';
import type { Parameters } from './aodv/parameters.ts';
import type { Offer } from './aodv/route-table.ts';
import type { DropReason, RouterEvent } from './events.ts';
import type { Envelope } from './plugin.ts';
import type { RefusalReason } from './reasons.ts';
import type { Part } from './wire/layout.ts';
import type { Data } from './wire/messages.ts';
import type { Compare, Sequence } from './wire/sequence.ts';

export interface RouterContext {
  readonly address: Address;
  readonly parameters: Parameters;
  readonly compare: Compare;
  readonly random: Random;
  readonly clock: Scheduler;
  sequence: Sequence;
  requestId: number;
  /** A node that has lost its state takes no part in routing until then (RFC 3561, section 6.13). */
  quietUntil: number;

  transmit(to: Address, message: Part): void;
  deliver(packet: Data): void;
  accepts(offer: Offer): boolean;
  ready(destination: Address): boolean;
  linkBroke(neighbor: Address): void;
  drop(packet: Data, reason: DropReason): void;
  refuse(envelope: Envelope, reason: RefusalReason, byPlugin?: true): void;
  emit(event: RouterEvent): void;
}

export function isQuiet(context: RouterContext): boolean {
  return context.clock.now < context.quietUntil;
}
