/** Makes the Wireshark dissector: tables from the layouts, then the fixed Lua that reads them. */
import { readFileSync } from 'node:fs';
import { packageFile } from '../base/package-file.ts';
import { Codec } from '../core/wire/codec.ts';
import type { Field, Fields, Layout } from '../core/wire/layout.ts';
import { AODV_PORT } from '../core/wire/messages.ts';
import { allLayouts, filterName } from '../runtime/layouts/catalog.ts';
import { HELLO_FIELDS } from './presentation.ts';
import { ownershipOf } from './sequence-claims.ts';
import { SUSPICION } from './suspicion.ts';

/** The first line of every version's dissector. It tells an installed file of ours from any other. */
export const DISSECTOR_MARK = '-- Meshward dissector for Wireshark, made by `meshward wireshark`.';

/** Each may use the locals of those before it. */
const LUA_FILES = ['codec', 'suspicion', 'summary', 'tree', 'carried', 'protocol'];

type Lua = undefined | boolean | number | string | readonly Lua[] | { readonly [key: string]: Lua };

export function dissector(layouts: readonly Layout[] = allLayouts()): string {
  const tables = {
    PORT: AODV_PORT,
    SUSPICION,
    HELLO_FIELDS: Object.fromEntries(HELLO_FIELDS.map((name) => [name, true])),
    LAYOUTS: new Codec(layouts).layouts.map(layoutTable),
  };
  return [
    `${DISSECTOR_MARK}\n-- Changes are lost when it is installed again.\n`,
    ...Object.entries(tables).map(([name, value]) => `local ${name} = ${literal(value, '')}\n`),
    ...LUA_FILES.map((name) => readFileSync(packageFile(`src/capture/lua/${name}.lua`), 'utf8')),
  ].join('\n');
}

function layoutTable(layout: Layout): Lua {
  const fieldsTable = (fields: Fields, path: readonly string[]): Lua =>
    Object.entries(fields).map(([name, field]) => ({
      ...fieldTable(field, [...path, name]),
      ...ownershipOf(layout, fields, name),
    }));
  const fieldTable = (field: Field, path: readonly string[]): Record<string, Lua> => ({
    name: path.at(-1),
    kind: field.kind,
    filter: filterName(...path),
    about: field.about,
    bits: 'bits' in field ? field.bits : undefined,
    length: 'length' in field ? field.length : undefined,
    fields: field.kind === 'record' ? fieldsTable(field.fields, path) : undefined,
    ...(field.kind === 'list' && {
      filter: `${filterName(...path)}_count`,
      min: field.min,
      item: fieldTable(field.item, field.item.kind === 'list' ? [...path, 'item'] : path),
    }),
  });
  const { place, type, kind, about, extensible } = layout;
  return { place, type, kind, filter: filterName(kind), about, extensible, fields: fieldsTable(layout.fields, [kind]) };
}

function literal(value: Lua, indent: string): string {
  if (typeof value === 'string') return luaString(value);
  if (typeof value !== 'object') return String(value);
  if (Array.isArray(value)) {
    return `{\n${value.map((item) => `${indent}  ${literal(item, `${indent}  `)},\n`).join('')}${indent}}`;
  }
  const pairs = Object.entries(value).filter(([, item]) => item !== undefined);
  return `{ ${pairs.map(([key, item]) => `${key} = ${literal(item, indent)}`).join(', ')} }`;
}

/** All but plain ASCII becomes `\ddd`, which every Lua reads, and which survives a shell that re-encodes its output. */
function luaString(text: string): string {
  const escaped = Buffer.from(text)
    .toString('latin1')
    .replace(/[^ -~]|["\\]/g, (byte) => `\\${String(byte.charCodeAt(0)).padStart(3, '0')}`);
  return `"${escaped}"`;
}
