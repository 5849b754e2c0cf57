/** Turns datagrams into messages and back, for any set of layouts. */
import { BitReader, BitWriter } from './bits.ts';
import { compile, pack, unpack } from './fields.ts';
import type { Extensible, Layout, Part } from './layout.ts';
import { CORE_LAYOUTS } from './messages.ts';

export interface Malformed extends Part {
  readonly kind: 'malformed';
  readonly cause: string;
}

/** An extension of a type that this codec has no layout for. It is carried along unread. */
export interface UnknownExtension extends Part {
  readonly kind: 'unknown';
  readonly type: number;
  readonly value: Uint8Array;
}

const MAX_EXTENSION_BYTES = 255;
/** RFC 3561, section 9: from this type up, an extension may not be skipped. */
const FIRST_MANDATORY_EXTENSION = 128;

export const isMalformed = (part: Part): part is Malformed => part.kind === 'malformed';
export const isUnknownExtension = (part: Part): part is UnknownExtension => part.kind === 'unknown';
const malformed = (cause: string): Malformed => ({ kind: 'malformed', cause });

export class Codec {
  private readonly writer = new BitWriter();
  private readonly byKind = new Map<string, Layout>();
  private readonly byType: Record<Layout['place'], Layout[]> = { message: [], extension: [], payload: [] };

  constructor(added: readonly Layout[] = []) {
    for (const layout of new Set([...CORE_LAYOUTS, ...added])) {
      const rival = this.byKind.get(layout.kind) ?? this.byType[layout.place][layout.type];
      if (rival) throw new Error(`${layout.kind} and ${rival.kind} share a name or a type`);
      this.byKind.set(layout.kind, layout);
      this.byType[layout.place][layout.type] = layout;
    }
  }

  get layouts(): Layout[] {
    return [...this.byKind.values()];
  }

  /** Never throws. Byte fields of the message are views of the datagram. */
  decode(datagram: Uint8Array): Part {
    if (datagram.length === 0) return malformed('an empty datagram');
    const reader = new BitReader(datagram);
    const type = reader.uint(8);
    const layout = this.byType.message[type];
    if (!layout) return malformed(`unknown message type ${type}`);
    const message: Part & { extensions?: Part[] } = compile(layout).read(reader);
    if (reader.remaining > 0) {
      if (layout.extensible) message.extensions = this.readExtensions(reader);
      else reader.fault ??= 'bytes after its end';
    }
    return reader.fault ? malformed(`${layout.kind}: ${reader.fault}`) : message;
  }

  encode(message: Part): Uint8Array {
    const layout = this.layoutOf(message);
    const { writer } = this;
    writer.clear();
    writer.uint(8, layout.type);
    compile(layout).write(writer, message);
    if (layout.extensible) for (const part of (message as Extensible).extensions) this.writeExtension(writer, part);
    return writer.finish();
  }

  private layoutOf(part: Part): Layout {
    const layout = this.byKind.get(part.kind);
    if (!layout) throw new Error(`${part.kind} is not among the layouts that its plug-in declares`);
    return layout;
  }

  private readExtensions(reader: BitReader): Part[] {
    const raw: { type: number; pieces: Uint8Array[] }[] = [];
    while (reader.remaining > 0 && !reader.fault) {
      const type = reader.uint(8);
      const piece = reader.bytes(reader.uint(8));
      const last = raw.at(-1);
      if (piece.length === 0) reader.fault ??= 'an empty extension';
      else if (last?.type === type && last.pieces.at(-1)?.length === MAX_EXTENSION_BYTES) last.pieces.push(piece);
      else if (raw.some((other) => other.type === type)) reader.fault ??= `extension ${type} twice`;
      else raw.push({ type, pieces: [piece] });
    }
    return raw.map(({ type, pieces }) => {
      const value = pieces.length === 1 ? (pieces[0] as Uint8Array) : Buffer.concat(pieces);
      const layout = this.byType.extension[type];
      const known = layout && unpack(layout, value);
      if (layout && !known) reader.fault ??= `a bad ${layout.kind} extension`;
      if (!layout && type >= FIRST_MANDATORY_EXTENSION) reader.fault ??= `unknown mandatory extension ${type}`;
      return known ?? ({ kind: 'unknown', type, value } satisfies UnknownExtension);
    });
  }

  private writeExtension(writer: BitWriter, part: Part): void {
    const { type, value } = isUnknownExtension(part)
      ? part
      : { type: this.layoutOf(part).type, value: pack(this.layoutOf(part), part) };
    if (value.length === 0) throw new RangeError(`extension ${type} is empty`);
    for (let at = 0; at < value.length; at += MAX_EXTENSION_BYTES) {
      const piece = value.length <= MAX_EXTENSION_BYTES ? value : value.subarray(at, at + MAX_EXTENSION_BYTES);
      writer.uint(8, type);
      writer.uint(8, piece.length);
      writer.bytes(piece);
    }
  }
}
