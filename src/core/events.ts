/** Everything that a router reports. Logs, metrics and views are all made from these. */
import type { Address } from '../base/address.ts';
import type { ReasonFields } from './reasons.ts';
import type { Sequence } from './wire/sequence.ts';

/** Names an application's packet. */
export interface PacketName {
  readonly source: Address;
  readonly destination: Address;
  readonly id: number;
}

export type DropReason =
  | 'attacker' // an attack swallowed it
  | 'link' // the next hop did not get it
  | 'noRoute' // discovery or repair failed, or a relay had no route
  | 'queueFull' // too many packets were waiting for routes
  | 'queueTimeout' // it waited too long for a route
  | 'hopLimit' // it passed too many relays
  | 'congestion' // the radio's queue was full
  | 'nodeDown' // the node that had it was stopped
  | 'refused' // a defense would not take it
  | 'altered' // it arrived changed
  | 'host'; // the machine lost it, as when a socket's buffer overflows

/** The router always gives a code. It is optional for the sake of plug-ins that emit a refusal of their own making. */
type RefusalCode = ReasonFields & { code?: string };

export type Traffic = 'data' | 'hello' | 'control';

/** A defense adds the events that only it reports to this interface, as defenses/backbone/events.ts does. */
export interface DefenseEvents {
  none: never;
}

export type RouterEvent =
  | DefenseEvents[keyof DefenseEvents]
  | { type: 'transmit'; to: Address; kind: string; traffic: Traffic; bytes: number; packet?: PacketName }
  | { type: 'queued'; packet: PacketName }
  | { type: 'dropped'; packet: PacketName; reason: DropReason }
  | { type: 'malformed'; from: Address; cause: string }
  /** `byPlugin` if a defense or an attack refuses it, and not AODV. */
  | ({
      type: 'refused';
      from: Address;
      kind: string;
      destination?: Address;
      reason: string;
      byPlugin?: true;
    } & RefusalCode)
  | { type: 'searching'; destination: Address; hopLimit: number; repair: boolean }
  | { type: 'found'; destination: Address; afterMs: number; repair: boolean }
  | { type: 'unreachable'; destination: Address; repair: boolean }
  /** AODV's have the key `sequence`, even if it is unknown. Without that key, it is a defense's own route. */
  | { type: 'route'; destination: Address; nextHop: Address; hops: number; sequence?: Sequence }
  | { type: 'routeLost'; destination: Address; reason: 'expired' | 'link' | 'error' }
  | { type: 'linkLost'; neighbor: Address; reason: 'feedback' | 'silence' }
  | { type: 'oneWay'; neighbor: Address }
  | { type: 'blocked'; suspect: Address; reason: string }
  /**
   * A step of a defense or an attack. `step` is for programs, `text` for people. `path` is the nodes that it judges.
   * It is a `finding` if something is amiss.
   */
  | { type: 'note'; step: string; text: string; destination?: Address; path?: readonly Address[]; finding?: boolean }
  /** A step of an attack that does harm, such as a forged frame. A packet `dropped` by an attack needs none. */
  | { type: 'misdeed'; step: string; text: string; destination?: Address };

export function nameOf({ source, destination, id }: PacketName): PacketName {
  return { source, destination, id };
}

export const keyOfPacket = ({ source, id }: PacketName): string => `${source} ${id}`;
