/** fast-check arbitraries of messages and datagrams, made from a codec's layouts. They favour the edges of each field. */
import fc from 'fast-check';
import { BROADCAST } from '../../src/base/address.ts';
import { A, B, D, S, SELF } from './bench.js';

const octets = (minLength, maxLength) => fc.uint8Array({ minLength, maxLength }).map((value) => Buffer.from(value));

function numbersOf(bits) {
  const max = 2 ** bits - 1;
  const edges = [0, 1, 2, 5, 6, 2 ** (bits - 1) - 1, 2 ** (bits - 1), max - 2, max - 1, max];
  return fc.oneof(
    { weight: 4, arbitrary: fc.constantFrom(...edges.filter((edge) => edge >= 0 && edge <= max)) },
    fc.integer({ min: 0, max }),
  );
}

function valuesOf(field) {
  switch (field.kind) {
    case 'flag':
      return fc.boolean();
    case 'uint':
      return numbersOf(field.bits);
    case 'sequence':
      return numbersOf(32);
    case 'address':
      return fc.constantFrom(SELF, SELF, S, S, D, D, A, B, BROADCAST, 0);
    case 'bytes':
      return fc.oneof(fc.constant(Buffer.alloc(field.length)), octets(field.length, field.length));
    case 'rest':
      return octets(1, 600);
    case 'record':
      return fc.record(shapeOf(field.fields), { noNullPrototype: true });
    case 'list': {
      const item = valuesOf(field.item);
      const long = fc.tuple(item, fc.constantFrom(64, 253, 254, 255)).map(([one, length]) => Array(length).fill(one));
      return fc.oneof(
        { weight: 3, arbitrary: fc.array(item, { minLength: field.min, maxLength: field.min + 3 }) },
        long,
      );
    }
  }
}

function shapeOf(fields) {
  const held = Object.entries(fields).filter(([, field]) => field.kind !== 'reserved');
  return Object.fromEntries(held.map(([name, field]) => [name, valuesOf(field)]));
}

function partsOf({ kind, fields }, more) {
  return fc.record({ kind: fc.constant(kind), ...shapeOf(fields), ...more }, { noNullPrototype: true });
}

/** Well-formed messages of every kind that the codec knows. */
export function messagesOf(codec) {
  const placed = (place) => codec.layouts.filter((layout) => layout.place === place);
  const extension = fc.oneof(...placed('extension').map((layout) => partsOf(layout)));
  const extensions = fc.uniqueArray(extension, { selector: ({ kind }) => kind, maxLength: 2 });
  return fc.oneof(
    ...placed('message').map((layout) =>
      layout.extensible ? { weight: 3, arbitrary: partsOf(layout, { extensions }) } : partsOf(layout),
    ),
  );
}

/** Noise, and messages that were cut short, changed or added to. */
export function datagramsOf(codec) {
  const whole = messagesOf(codec).map((message) => Buffer.from(codec.encode(message)));
  return fc.oneof(
    octets(0, 64),
    fc.tuple(whole, fc.nat()).map(([bytes, at]) => bytes.subarray(0, at % bytes.length)),
    fc
      .tuple(whole, fc.nat(), fc.nat(255))
      .map(([bytes, at, value]) => Uint8Array.from(bytes).with(at % bytes.length, value)),
    fc.tuple(whole, octets(1, 8)).map((pieces) => Buffer.concat(pieces)),
  );
}
