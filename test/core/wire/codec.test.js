import assert from 'node:assert/strict';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Codec } from '../../../src/core/wire/codec.ts';
import { extension, message, rest } from '../../../src/core/wire/layout.ts';
import { HOP_LIMIT, RERR } from '../../../src/core/wire/messages.ts';
import { DEFENSES } from '../../../src/defenses/list.ts';
import { D, rrep, rreq } from '../../support/bench.js';
import { datagramsOf, messagesOf } from '../../support/messages.js';
import { propertySettings } from '../../support/random-networks.js';

const BLOB = extension(127, 'BLOB', 'A test', { value: rest('Anything') });
const codec = new Codec([BLOB]);
const replyWith = (...bytes) => Buffer.concat([codec.encode(rrep()), Buffer.from(bytes)]);

describe('an extension', () => {
  it.each([
    [255, [255]],
    [256, [255, 1]],
    [510, [255, 255]],
    [600, [255, 255, 90]],
  ])('of %i bytes goes in pieces of %j, and comes back whole', (length, pieces) => {
    const value = Buffer.from(Array.from({ length }, (_, at) => at % 251));
    const reply = rrep({ extensions: [BLOB.of({ value }), HOP_LIMIT.of({ limit: 3 })] });
    const expected = pieces.flatMap((size, at) => [127, size, ...value.subarray(255 * at, 255 * at + size)]);
    expect(codec.encode(reply)).toEqual(replyWith(...expected, 80, 1, 3));
    expect(codec.decode(codec.encode(reply))).toEqual(reply);
  });

  it('of an unknown type below 128 is carried unread', () => {
    const bytes = replyWith(127, 2, 8, 9);
    const decoded = new Codec().decode(bytes);
    expect(decoded.extensions).toEqual([{ kind: 'unknown', type: 127, value: Buffer.of(8, 9) }]);
    expect(new Codec().encode(decoded)).toEqual(bytes);
  });
});

it.each([
  ['an empty datagram', Buffer.of()],
  ['unknown message type 9', Buffer.of(9, 0)],
  ['RREP-ACK: bytes after its end', Buffer.of(4, 0, 0)],
  ['RERR: an empty list', Buffer.of(3, 0, 0, 0)],
  ['RERR: cut short', Buffer.of(3, 0, 0, 2, 1, 1, 1, 1, 0, 0, 0, 1)],
  ['RREP: cut short', replyWith(99, 5, 1)],
  ['RREP: an empty extension', replyWith(99, 0)],
  ['RREP: extension 99 twice', replyWith(99, 1, 1, 99, 1, 1)],
  ['RREP: a bad HOP_LIMIT extension', replyWith(80, 2, 1, 1)],
  ['RREP: unknown mandatory extension 128', replyWith(128, 1, 1)],
])('a datagram is malformed for the cause “%s”', (cause, bytes) => {
  expect(codec.decode(bytes)).toEqual({ kind: 'malformed', cause });
});

it.each([
  ['a hop count of 256', rreq({ hopCount: 256 })],
  ['a negative lifetime', rrep({ lifetimeMs: -1 })],
  ['a fraction', rrep({ lifetimeMs: 0.5 })],
  ['a number of 33 bits', rrep({ destinationSequence: 2 ** 32 })],
  ['a list of 256', RERR.of({ unreachable: Array(256).fill({ destination: D, sequence: 1 }) })],
  ['a list that is too short', RERR.of({ unreachable: [] })],
  ['an empty extension', rrep({ extensions: [BLOB.of({ value: Buffer.of() })] })],
])('the encoder refuses %s', (_, part) => {
  expect(() => codec.encode(part)).toThrow(RangeError);
});

it('two layouts cannot share a type', () => {
  expect(() => new Codec([message(1, 'RIVAL', 'A test', {})])).toThrow('RIVAL and RREQ share a name or a type');
});

// `toEqual` compares buffers byte by byte, which would take most of the time.
describe('with the layouts of all defenses', () => {
  const full = new Codec(DEFENSES.flatMap(({ layouts }) => layouts ?? []));

  it('every message comes back as it was sent', () => {
    const property = fc.property(messagesOf(full), (sent) => {
      assert.deepEqual(full.decode(full.encode(sent)), sent);
    });
    fc.assert(property, propertySettings(1000));
  });

  it('any datagram is either malformed or a message that can be sent on', () => {
    const property = fc.property(datagramsOf(full), (bytes) => {
      const part = full.decode(Buffer.from(bytes));
      if (part.kind === 'malformed') expect(part.cause).toMatch(/\w/);
      else assert.deepEqual(full.decode(full.encode(part)), part);
    });
    fc.assert(property, propertySettings(3000));
  });
});
