/** The text of docs/wire.md. */
import { plural } from '../base/formatting.ts';
import type { Field, Fields, Layout } from '../core/wire/layout.ts';
import { AODV_PORT } from '../core/wire/messages.ts';
import { DEFENSES } from '../defenses/list.ts';
import { allLayouts, filterName } from '../runtime/layouts/catalog.ts';

const INTRODUCTION = `# Wire reference

<!-- Made from the layouts by \`npm run docs:wire\`. Change them, not this file. -->

Each UDP datagram, on port ${AODV_PORT} by default, holds one message, whose first byte is its type. Types 1 to 4 are those of
RFC 3561, byte for byte. Fields are packed in order, most significant bit first. An offset such as 1.3 means byte 1,
after 3 bits. A list is a count in one byte, then that many items; an item's offsets count from its own start.

The filter names are those of the [Wireshark dissector](wireshark.md).`;

const PLACES: Record<Layout['place'], string> = {
  message: `## Messages

Bytes after the last field make a message malformed, unless it takes extensions.`,
  extension: `## Extensions

An extension is a type byte, a length byte of 1 to 255, and a value. A value longer than 255 bytes continues in the next
extension, of the same type; otherwise no type appears twice. An unknown type below 128 is carried along unread, and one
from 128 up makes the message malformed. Offsets count from the start of the value.`,
  payload: `## Payloads

A DATA message's \`protocol\` is the type of its payload. Offsets count from the start of the payload.`,
};

const TYPE: FieldRow = ['0', '8 bits', 'type', '', '`meshward.type`'];

type FieldRow = readonly [offset: string, size: string, name: string, about: string, filter: string];

export function wireReference(): string {
  const sections = Object.entries(PLACES).flatMap(([place, text]) => {
    const layouts: readonly Layout[] = allLayouts()
      .filter((layout) => layout.place === place)
      .sort((a, b) => a.type - b.type);
    const index = layouts.map((layout) => {
      const users = DEFENSES.filter(({ layouts }) => layouts?.includes(layout)).map(({ name }) => `\`${name}\``);
      const link = `[${layout.kind}](#${layout.kind.toLowerCase()})`;
      return [String(layout.type), link, users.join(', ') || 'any node', layout.about];
    });
    return [text, table(['Type', 'Name', 'Sent by', 'Is'], index), ...layouts.map(section)];
  });
  return `${[INTRODUCTION, ...sections].join('\n\n')}\n`;
}

function section({ place, type, kind, about, fields, extensible }: Layout): string {
  const rows =
    place === 'message' ? [TYPE.with(3, String(type)), ...rowsOf(fields, [kind], 8)] : rowsOf(fields, [kind], 0);
  const lead = `${about}. Filter: \`${filterName(kind)}\`.${extensible ? ' Extensions may follow.' : ''}`;
  return [`### ${kind}`, lead, table(['Offset', 'Size', 'Field', 'Meaning', 'Filter'], rows)].join('\n\n');
}

/** After a field of varying size, `start` is NaN. */
function rowsOf(fields: Fields, path: readonly string[], start: number): FieldRow[] {
  let bit = start;
  return Object.entries(fields).flatMap(([name, field]) => {
    const rows = fieldRows(field, [...path, name], bit);
    bit += bitsOf(field);
    return rows;
  });
}

function fieldRows(field: Field, path: readonly string[], bit: number): FieldRow[] {
  const offset = Number.isNaN(bit) ? 'next' : `${bit >>> 3}${bit % 8 ? `.${bit % 8}` : ''}`;
  const [name, filter] = [path.slice(1).join('.'), filterName(...path)];
  if (field.kind === 'list') {
    const about = `${field.about}${field.min ? `; at least ${field.min}` : ''}`;
    const items = fieldRows(field.item, field.item.kind === 'list' ? [...path, 'item'] : path, 0);
    return [
      [offset, '8 bits', `${name} (count)`, about, `\`${filter}_count\``],
      ...items.map(([at, ...others]): FieldRow => [`item + ${at}`, ...others]),
    ];
  }
  const row: FieldRow = [offset, sizeOf(field), name, field.about, field.kind === 'reserved' ? '' : `\`${filter}\``];
  return field.kind === 'record' ? [row, ...rowsOf(field.fields, path, bit)] : [row];
}

function bitsOf(field: Field): number {
  if ('bits' in field) return field.bits;
  if (field.kind === 'bytes') return field.length * 8;
  if (field.kind === 'record') return Object.values(field.fields).reduce((sum, inner) => sum + bitsOf(inner), 0);
  return { flag: 1, address: 32, sequence: 32, rest: Number.NaN, list: Number.NaN }[field.kind];
}

function sizeOf(field: Field): string {
  const bits = bitsOf(field);
  if (Number.isNaN(bits)) return field.kind === 'rest' ? 'the rest' : 'varies';
  return bits > 32 ? `${bits / 8} bytes` : plural(bits, 'bit');
}

/** Aligned as the formatter would align it. */
function table(head: readonly string[], rows: readonly (readonly string[])[]): string {
  const body = rows.map((cells) => cells.map((cell) => cell.replace(/[|<*]/g, '\\$&')));
  const widths = head.map((title, at) => Math.max(title.length, ...body.map((cells) => cells[at]?.length ?? 0)));
  const line = (cells: readonly string[]) => `| ${cells.map((cell, at) => cell.padEnd(widths[at] ?? 0)).join(' | ')} |`;
  return [head, widths.map((width) => '-'.repeat(width)), ...body].map(line).join('\n');
}
