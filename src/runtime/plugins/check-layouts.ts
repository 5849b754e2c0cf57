/** Checks the layouts that a user's defense adds to the wire. */
import { quote } from '../../base/errors.ts';
import { isMapping } from '../../base/input/schema.ts';
import type { Plugin } from '../../core/plugin.ts';
import type { Field, Fields, Layout } from '../../core/wire/layout.ts';
import { allLayouts, filterName } from '../layouts/catalog.ts';

/** The message types below 32 belong to RFC 3561 and its drafts. */
const TYPES = { message: [32, 255], extension: [1, 255], payload: [0, 255] } as const;
/** The codec's words for what it cannot read, and the decoder's for a kind of RREP. */
const RESERVED_KINDS = ['malformed', 'unknown', 'HELLO'];
const RESERVED_FIELDS = ['kind', 'extensions'];
/** What a layout, a field or an option can be named. */
export const WORD = /^[a-z][\w-]*$/i;
const SMALL = ['flag', 'uint', 'reserved'];
const KINDS = [...SMALL, 'address', 'sequence', 'rest', 'bytes', 'record', 'list'];

const within = (value: number, min: number, max: number) => Number.isInteger(value) && value >= min && value <= max;

function fieldFault(field: Field, mayBeRest: boolean): string | undefined {
  if (!isMapping(field) || !KINDS.includes(field.kind) || typeof field.about !== 'string')
    return 'expected a field with its description, such as field.uint(8, "Hops so far")';
  if ('bits' in field && !within(field.bits, 1, 32)) return 'a number has 1 to 32 bits';
  if (field.kind === 'bytes' && !within(field.length, 1, 65_535)) return 'the length must be from 1 to 65535';
  if (field.kind === 'rest' && !mayBeRest) return '`rest` can only be the last field of a layout';
  if (field.kind === 'record') return fieldsFault(field.fields, false);
  if (field.kind !== 'list') return undefined;
  return within(field.min, 0, 255) ? fieldsFault({ item: field.item }, false) : 'a list has 0 to 255 items';
}

function fieldsFault(fields: Fields, mayEndInRest: boolean): string | undefined {
  if (!isMapping(fields)) return 'expected an object of fields';
  const all = Object.entries(fields);
  let bits = 0;
  for (const [index, [name, field]] of all.entries()) {
    if (!WORD.test(name) || RESERVED_FIELDS.includes(name)) return `a field cannot be named ${quote(name)}`;
    const fault = fieldFault(field, mayEndInRest && index === all.length - 1);
    if (fault) return `${name}: ${fault}`;
    if (SMALL.includes(field.kind)) bits += 'bits' in field ? field.bits : 1;
    else if (bits % 8 !== 0) return `${name}: must start on a byte; put field.reserved(${8 - (bits % 8)}) before it`;
  }
  return bits % 8 === 0 ? undefined : `must end on a byte; add field.reserved(${8 - (bits % 8)})`;
}

function layoutFault(layout: Layout, taken: readonly Layout[]): string | undefined {
  const { place, type, kind, about, fields } = layout;
  const [first, last] = TYPES[place];
  if (typeof kind !== 'string' || !WORD.test(kind) || typeof about !== 'string')
    return 'expected a type, a name such as MY_PROBE, a description and the fields';
  if ([...RESERVED_KINDS, ...taken.map((other) => other.kind)].some((other) => filterName(other) === filterName(kind)))
    return 'this name is taken; choose another';
  if (!within(type, first, last)) return `the type must be from ${first} to ${last}`;
  const holderOf = (wanted: number) => taken.find((other) => other.place === place && other.type === wanted);
  const rival = holderOf(type);
  if (rival) {
    const free = Array.from({ length: last - type }, (_, step) => type + step + 1).find((next) => !holderOf(next));
    return `the ${place} type ${type} is taken by ${rival.kind}${free ? `; ${free} is free` : ''}`;
  }
  const fault = fieldsFault(fields, true);
  return (
    fault ?? (place === 'extension' && Object.keys(fields).length === 0 ? 'an extension needs a field' : undefined)
  );
}

/** No two layouts share a type or a name, even those of two defenses: a capture may hold both. */
export function layoutsFault(layouts: unknown, defenses: readonly Plugin[]): string | undefined {
  const isLayout = (value: unknown) => isMapping(value) && Object.hasOwn(TYPES, String(value.place));
  if (!Array.isArray(layouts) || !layouts.every(isLayout))
    return 'expected a list of what defineMessage, defineExtension or definePayload returns';
  const taken = allLayouts(defenses);
  for (const layout of layouts as Layout[]) {
    if (taken.includes(layout)) continue;
    const fault = layoutFault(layout, taken);
    if (fault) return `${layout.kind}: ${fault}`;
    taken.push(layout);
  }
  return undefined;
}
