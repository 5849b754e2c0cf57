/** Why a frame or a route is refused: a code for programs, and a sentence for people. */
import { type Address, parseAddress } from '../base/address.ts';

/** The values that a reason's sentence names. */
export interface ReasonFields {
  /** The node that it is about, such as the owner of a certificate. */
  readonly subject?: Address;
  /** A number that is too high, and the highest that is allowed. */
  readonly value?: number;
  readonly limit?: number;
}

/** A code never changes, while its sentence may be reworded. Users' plug-ins and `Credentials` may give text alone. */
export type RefusalReason = readonly [code: string, text: string, fields?: ReasonFields] | string;

/** The text with N in place of each address, number and date, all of which a sender can vary at will. */
export function withoutNumbers(text: string): string {
  return /\d/.test(text) ? text.replace(/\b\w*\d\w*(?:[.:-]\w+)*/g, 'N') : text;
}

/** The reason as an event's fields. Text alone serves as its own code, and its first address as its subject. */
export function spellOut(reason: RefusalReason): { code: string; reason: string } & ReasonFields {
  if (Array.isArray(reason)) return { code: reason[0], reason: reason[1], ...reason[2] };
  const text = String(reason);
  const dotted = /\b\d+(\.\d+){3}\b/.exec(text)?.[0];
  return { code: withoutNumbers(text), reason: text, subject: dotted ? parseAddress(dotted) : undefined };
}
