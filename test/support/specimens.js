/** Datagrams with made-up values, for every layout. */
import fc from 'fast-check';
import { Codec } from '../../src/core/wire/codec.ts';
import { pack } from '../../src/core/wire/fields.ts';
import {
  address,
  bytes,
  extension,
  flag,
  list,
  message,
  record,
  rest,
  sequence,
  uint,
} from '../../src/core/wire/layout.ts';
import { DATA, RREP, RREQ } from '../../src/core/wire/messages.ts';
import { allLayouts } from '../../src/runtime/layouts/catalog.ts';

/** With shapes that no defense has yet, and text that Lua must not trip over. */
export const FUTURE_LAYOUTS = [
  ...allLayouts(),
  message(250, 'LATER-ON', 'A "quoted" \\ back]]slash,\na new line and 100%s é', {
    odd: uint(3, 'Three bits'),
    end: flag('A keyword of Lua'),
    wide: uint(12, 'Across two bytes'),
    groups: list(record({ peer: address('A node'), peerSequence: sequence('Its number') }, 'A group'), 'Groups'),
    rows: list(list(uint(16, 'A cell'), 'A row'), 'Rows'),
  }),
  extension(127, 'LONG', 'Needs three pieces', {
    head: bytes(508, 'Filler'),
    mid: uint(32, 'Split'),
    tail: rest('More'),
  }),
];

const number = (bits) => fc.oneof(fc.nat(2 ** Math.min(bits, 3) - 1), fc.integer({ min: 0, max: 2 ** bits - 1 }));

function arbitraryFor(field) {
  if (field.kind === 'flag') return fc.boolean();
  if (field.kind === 'address') return fc.oneof(fc.integer({ min: 0x0a000001, max: 0x0a000004 }), number(32));
  if (field.kind === 'sequence') return fc.oneof(number(32), fc.constantFrom(2 ** 31, 2 ** 32 - 1, 2 ** 32 - 2));
  if (field.kind === 'bytes') return fc.uint8Array({ minLength: field.length, maxLength: field.length });
  if (field.kind === 'rest') return fc.uint8Array();
  if (field.kind === 'record') return valuesOf(field.fields);
  return field.kind === 'list' ? fc.array(arbitraryFor(field.item), { minLength: field.min }) : number(field.bits);
}

function valuesOf(fields) {
  return fc.record(Object.fromEntries(Object.entries(fields).map(([name, field]) => [name, arbitraryFor(field)])));
}

/** A message that is, or holds, a part of that layout. */
function messageWith(layout) {
  const part = (of) => valuesOf(of.fields).map((values) => of.of({ ...values, extensions: [] }));
  const inside = (outer, add) => fc.tuple(outer, part(layout)).map(([whole, inner]) => ({ ...whole, ...add(inner) }));
  if (layout === DATA) return inside(part(DATA), () => ({ protocol: 254 }));
  if (layout.place === 'message') return part(layout);
  if (layout.place === 'payload')
    return inside(part(DATA), (inner) => ({ protocol: layout.type, payload: pack(layout, inner) }));
  const stranger = { kind: 'unknown', type: 79, value: Buffer.alloc(300, 7) };
  return inside(fc.oneof(part(RREQ), part(RREP)), (inner) => ({ extensions: [inner, stranger] }));
}

/** Frames for `captureOf`, from a few senders that the messages also name. */
export function specimens(layouts, each) {
  const codec = new Codec(layouts);
  const samples = layouts.map((layout, seed) => fc.sample(messageWith(layout), { numRuns: each, seed }));
  const mixed = samples[0].flatMap((_, at) => samples.map((ofOne) => ofOne[at]));
  return mixed.map((one, at) => ({ at: at * 20, from: `10.0.0.${1 + (at % 7)}`, bytes: codec.encode(one) }));
}

/** The same frames, each cut short, made longer, or with one byte changed. None is empty. */
export function spoiled(frames) {
  const dice = fc.sample(fc.noBias(fc.tuple(fc.nat(), fc.nat(255))), { numRuns: frames.length, seed: 1 });
  return frames.map((frame, index) => {
    const [place, byte] = dice[index];
    const copy = Buffer.from(frame.bytes);
    const at = place % copy.length;
    const ways = [
      () => copy.subarray(0, at + 1),
      () => Buffer.concat([copy, Buffer.from([byte, place % 3, 1, byte, 1, 1].slice(0, 1 + (place % 6)))]),
      () => copy.fill(byte, at % 30, (at % 30) + 1),
    ];
    return { ...frame, bytes: ways[(place >>> 8) % 3]() };
  });
}
