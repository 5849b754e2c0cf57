/** Decodes a capture's datagrams in their order, and judges their sequence numbers. */
import { Codec, isMalformed, isUnknownExtension } from '../core/wire/codec.ts';
import { unpack } from '../core/wire/fields.ts';
import { type Extensible, type Fields, type Layout, type Part, rest, uint } from '../core/wire/layout.ts';
import { DATA, type Data } from '../core/wire/messages.ts';
import { allLayouts } from '../runtime/layouts/catalog.ts';
import type { Datagram } from './capture-reader.ts';
import type { StillSealed } from './keylog/opener.ts';
import { claimsOf } from './sequence-claims.ts';
import { Suspicion } from './suspicion.ts';

const UNKNOWN: Fields = { type: uint(8, 'Its type'), value: rest('Its bytes') };

const unknownPayload = ({ protocol, payload }: Data) => ({ kind: 'unknown', type: protocol, value: payload });

export interface PartWithFields {
  readonly part: Part;
  readonly fields: Fields;
}

export type Decoded = { readonly datagram: Datagram } & (
  | { readonly malformed: string }
  | {
      readonly message: PartWithFields;
      readonly extensions: readonly PartWithFields[] | undefined;
      readonly payload: PartWithFields | undefined;
      readonly suspicion: string | undefined;
      /** With a key log, a sealed frame has one of these: the frame before it was sealed, or why that is unknown. */
      readonly opened?: { readonly frame: Data; readonly payload: PartWithFields };
      readonly stillSealed?: StillSealed;
    }
);

export class Decoder {
  private readonly codec: Codec;
  private readonly byKind: Map<string, Layout>;
  private readonly payloads: Map<number, Layout>;
  private readonly suspicion = new Suspicion();

  constructor(layouts: readonly Layout[] = allLayouts()) {
    this.codec = new Codec(layouts);
    this.byKind = new Map(this.codec.layouts.map((layout) => [layout.kind, layout]));
    this.payloads = new Map(layouts.filter(({ place }) => place === 'payload').map((layout) => [layout.type, layout]));
  }

  decode(datagram: Datagram): Decoded {
    const { bytes, length, from, time } = datagram;
    const fault = (cause: string) => ({
      datagram,
      malformed: bytes.length < length ? `the capture kept only ${bytes.length} of its ${length} bytes` : cause,
    });
    const message = this.codec.decode(bytes);
    if (isMalformed(message)) return fault(message.cause);
    let payload: Part | undefined;
    if (DATA.is(message)) {
      const inner = this.payloads.get(message.protocol);
      payload = inner ? unpack(inner, message.payload) : unknownPayload(message);
      if (!payload) return fault(`DATA: a bad ${inner?.kind} payload`);
    }
    const layout = this.byKind.get(message.kind) as Layout;
    return {
      datagram,
      message: this.show(message),
      extensions: layout.extensible ? (message as Extensible).extensions.map((part) => this.show(part)) : undefined,
      payload: payload && this.show(payload),
      suspicion: this.suspicion.judge(from, time, claimsOf(layout, message)),
    };
  }

  /** Adds what an `Opener` made of the frame. */
  withOpened(decoded: Decoded, outcome: Data | StillSealed | undefined): Decoded {
    if (outcome === undefined || 'malformed' in decoded) return decoded;
    if (typeof outcome === 'string') return { ...decoded, stillSealed: outcome };
    const layout = this.payloads.get(outcome.protocol);
    const payload = (layout && unpack(layout, outcome.payload)) ?? unknownPayload(outcome);
    return { ...decoded, opened: { frame: outcome, payload: this.show(payload) } };
  }

  private show(part: Part): PartWithFields {
    return { part, fields: isUnknownExtension(part) ? UNKNOWN : (this.byKind.get(part.kind) as Layout).fields };
  }
}
