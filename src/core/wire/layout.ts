/**
 * The language in which every message is declared, once.
 * The codec, the message types, the dissector and the wire reference are all made from these declarations.
 */
import type { Address } from '../../base/address.ts';
import type { Sequence } from './sequence.ts';

/** Fields are packed in order, most significant bit first. All but flags and small numbers start on a byte. */
export type Shape =
  | { readonly kind: 'flag' | 'address' | 'sequence' | 'rest' }
  | { readonly kind: 'uint' | 'reserved'; readonly bits: number }
  | { readonly kind: 'bytes'; readonly length: number }
  | { readonly kind: 'record'; readonly fields: Fields }
  | { readonly kind: 'list'; readonly item: Field; readonly min: number };

/** `holds` never exists: it only carries the type of the field's value. */
export type Field<T = unknown> = Shape & { readonly about: string; readonly holds?: T };
export type Fields = Readonly<Record<string, Field>>;

type FieldValue<F> = F extends { readonly holds?: infer T } ? T : never;
export type Values<F extends Fields> = { readonly [K in Exclude<keyof F, 'reserved'>]: FieldValue<F[K]> };

export const flag = (about: string): Field<boolean> => ({ kind: 'flag', about });
export const uint = (bits: number, about: string): Field<number> => ({ kind: 'uint', bits, about });
export const reserved = (bits: number): Field<void> => ({ kind: 'reserved', bits, about: 'Sent as 0, ignored' });
export const address = (about: string): Field<Address> => ({ kind: 'address', about });
export const sequence = (about: string): Field<Sequence> => ({ kind: 'sequence', about });
export const bytes = (length: number, about: string): Field<Uint8Array> => ({ kind: 'bytes', length, about });
/** All the bytes that remain. */
export const rest = (about: string): Field<Uint8Array> => ({ kind: 'rest', about });

export function record<F extends Fields>(fields: F, about: string): Field<Values<F>> {
  return { kind: 'record', fields, about };
}

export const MAX_LIST_LENGTH = 255;

/** A count in one byte, then that many items. */
export function list<T>(item: Field<T>, about: string, min = 0): Field<readonly T[]> {
  return { kind: 'list', item, min, about };
}

/** A message, an extension or a payload, decoded. Its layout's `is` tells which. */
export interface Part {
  readonly kind: string;
}

export interface Extensible extends Part {
  readonly extensions: readonly Part[];
}

export interface Layout<T extends Part = Part> {
  /** A whole datagram, an extension of a RREQ or RREP, or the payload of a data frame. */
  readonly place: 'message' | 'extension' | 'payload';
  readonly type: number;
  readonly kind: string;
  readonly about: string;
  readonly fields: Fields;
  readonly extensible: boolean;
  is(part: Part): part is T;
  of(values: Omit<T, 'kind'>): T;
}

export type PartOf<L> = L extends Layout<infer T> ? T : never;

type Declared<K extends string, F extends Fields> = { readonly kind: K } & Values<F>;

function declare<Extra>(place: Layout['place'], extensible: boolean) {
  return <K extends string, F extends Fields>(
    type: number,
    kind: K,
    about: string,
    fields: F,
  ): Layout<Declared<K, F> & Extra> => {
    type T = Declared<K, F> & Extra;
    const is = (part: Part): part is T => part.kind === kind;
    return { place, type, kind, about, fields, extensible, is, of: (values) => ({ kind, ...values }) as T };
  };
}

/** New messages take types from 32 up. */
export const message = declare<unknown>('message', false);
export const extensibleMessage = declare<{ readonly extensions: readonly Part[] }>('message', true);
/** New extensions take types from 80 to 127. */
export const extension = declare<unknown>('extension', false);
/** Its type is the data frame's `protocol`. */
export const payload = declare<unknown>('payload', false);

export function extensionOf<T extends Part>(message: Extensible, layout: Layout<T>): T | undefined {
  return message.extensions.find(layout.is);
}

/** A copy of the message with this extension, in place of any of its kind. */
export function extend<M extends Extensible>(message: M, added: Part): M {
  const at = message.extensions.findIndex(({ kind }) => kind === added.kind);
  return { ...message, extensions: at < 0 ? [...message.extensions, added] : message.extensions.with(at, added) };
}
