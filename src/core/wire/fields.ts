/**
 * Compiles a layout into a reading and a writing function, which are several times faster than a walk over its fields.
 * Their source is made from the declaration alone, never from input.
 */
import { BitReader, BitWriter } from './bits.ts';
import type { Field, Fields, Layout, Part } from './layout.ts';

export interface Compiled {
  /** An extensible part comes with no extensions yet. */
  read(reader: BitReader): Part;
  write(writer: BitWriter, values: object): void;
}

const quoted = JSON.stringify;

function reading(field: Field): string {
  switch (field.kind) {
    case 'flag':
      return 'r.uint(1) === 1';
    case 'uint':
    case 'reserved':
      return `r.uint(${field.bits})`;
    case 'address':
    case 'sequence':
      return 'r.uint(32)';
    case 'bytes':
      return `r.bytes(${field.length})`;
    case 'rest':
      return 'r.rest()';
    case 'record':
      return readingAll(field.fields);
    case 'list':
      return `r.list(${field.min}, () => ${reading(field.item)})`;
  }
}

/** One object literal, so that all parts of a kind have one shape. */
function readingAll(fields: Fields, first = '', last = ''): string {
  const all = Object.entries(fields);
  const reads = all.map(([, field], at) => `const f${at} = ${reading(field)};`);
  const kept = all.flatMap(([name, { kind }], at) => (kind === 'reserved' ? [] : `${quoted(name)}: f${at},`));
  return `(() => { ${reads.join(' ')} return { ${first} ${kept.join(' ')} ${last} }; })()`;
}

function writing(field: Field, value: string): string {
  switch (field.kind) {
    case 'flag':
      return `w.uint(1, ${value} ? 1 : 0);`;
    case 'uint':
      return `w.uint(${field.bits}, ${value});`;
    case 'reserved':
      return `w.uint(${field.bits}, 0);`;
    case 'address':
    case 'sequence':
      return `w.uint(32, ${value});`;
    case 'bytes':
      return `w.bytes(${value}, ${field.length});`;
    case 'rest':
      return `w.rest(${value});`;
    case 'record':
      return writingAll(field.fields, value);
    case 'list':
      return `w.list(${field.min}, ${value}, (item) => { ${writing(field.item, 'item')} });`;
  }
}

function writingAll(fields: Fields, values: string): string {
  return Object.entries(fields)
    .map(([name, field]) => writing(field, `${values}[${quoted(name)}]`))
    .join(' ');
}

const compiled = new WeakMap<Layout, Compiled>();

export function compile(layout: Layout): Compiled {
  const { kind, fields, extensible } = layout;
  let functions = compiled.get(layout);
  if (!functions) {
    const part = readingAll(fields, `kind: ${quoted(kind)},`, extensible ? 'extensions: []' : '');
    functions = {
      read: new Function('r', `return ${part}`) as Compiled['read'],
      write: new Function('w', 'values', writingAll(fields, 'values')) as Compiled['write'],
    };
    compiled.set(layout, functions);
  }
  return functions;
}

function bitsOf(field: Field, lengths: Readonly<Record<string, number>>, name: string): number {
  switch (field.kind) {
    case 'flag':
      return 1;
    case 'uint':
    case 'reserved':
      return field.bits;
    case 'address':
    case 'sequence':
      return 32;
    case 'bytes':
      return 8 * field.length;
    case 'rest':
      return 8 * (lengths[name] ?? 0);
    case 'record':
      return 8 * packedBytes(field, lengths);
    case 'list':
      return 8 + (lengths[name] ?? 0) * bitsOf(field.item, lengths, name);
  }
}

/** What `pack` would make. `lengths` has the items of each list, and the bytes of the rest, that is not empty. */
export function packedBytes({ fields }: { fields: Fields }, lengths: Readonly<Record<string, number>> = {}): number {
  return Object.entries(fields).reduce((bits, [name, field]) => bits + bitsOf(field, lengths, name), 0) / 8;
}

const writer = new BitWriter();

/** The fields of an extension or a payload, without type or length. */
export function pack<T extends Part>(layout: Layout<T>, values: Omit<T, 'kind'>): Uint8Array {
  writer.clear();
  compile(layout).write(writer, values);
  return writer.finish();
}

/** The reverse of `pack`. Undefined unless the bytes are exactly one such part. */
export function unpack<T extends Part>(layout: Layout<T>, source: Uint8Array): T | undefined {
  const reader = new BitReader(source);
  const part = compile(layout).read(reader);
  return reader.fault || reader.remaining !== 0 ? undefined : (part as T);
}
