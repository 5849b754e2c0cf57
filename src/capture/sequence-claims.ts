/** Finds what a message says of nodes' sequence numbers. The names in its layout tell whose each number is. */
import { type Address, formatAddress } from '../base/address.ts';
import type { Field, Fields, Layout, Part } from '../core/wire/layout.ts';
import { RREP } from '../core/wire/messages.ts';
import type { Sequence } from '../core/wire/sequence.ts';

/** `origin`: its owner put it there, and relays pass it on. `reply`: a RREP offers it. `stored`: it is from a table. */
export type ClaimKind = 'origin' | 'reply' | 'stored';

export interface SequenceClaim {
  readonly owner: string;
  readonly value: Sequence;
  readonly role: ClaimKind;
}

export interface Ownership {
  /** The field beside it that holds the owner's address. */
  readonly owner: string;
  /** The flag beside it that makes it void. */
  readonly unless: string | undefined;
  readonly role: ClaimKind;
}

type FieldValues = Readonly<Record<string, unknown>>;

/** `xSequence` belongs to the address `x` beside it, and a bare `sequence` to `destination`. */
export function ownershipOf(layout: Layout, fields: Fields, name: string): Ownership | undefined {
  const owner = name === 'sequence' ? 'destination' : name.replace(/Sequence$/, '');
  if (layout.place !== 'message' || fields[name]?.kind !== 'sequence' || fields[owner]?.kind !== 'address') return;
  if (owner === 'originator' || owner === 'source') return { owner, unless: undefined, role: 'origin' };
  const unless = fields.unknownSequence?.kind === 'flag' ? 'unknownSequence' : undefined;
  return { owner, unless, role: layout.kind === RREP.kind ? 'reply' : 'stored' };
}

export function claimsOf(layout: Layout, message: Part): SequenceClaim[] {
  const claims: SequenceClaim[] = [];
  const inField = (field: Field, value: unknown): void => {
    if (field.kind === 'record') inRecord(field.fields, value as FieldValues);
    else if (field.kind === 'list') for (const item of value as unknown[]) inField(field.item, item);
  };
  const inRecord = (fields: Fields, values: FieldValues): void => {
    for (const [name, field] of Object.entries(fields)) {
      const ownership = field.kind === 'sequence' && ownershipOf(layout, fields, name);
      if (!ownership) inField(field, values[name]);
      else if (!(ownership.unless && values[ownership.unless])) {
        const owner = formatAddress(values[ownership.owner] as Address);
        claims.push({ owner, value: values[name] as Sequence, role: ownership.role });
      }
    }
  };
  inRecord(layout.fields, message as unknown as FieldValues);
  return claims;
}
