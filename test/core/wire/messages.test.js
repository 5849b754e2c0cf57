import { describe, expect, it } from 'vitest';
import { Codec } from '../../../src/core/wire/codec.ts';
import { RERR, RREP_ACK } from '../../../src/core/wire/messages.ts';
import { A, D, data, hello, rrep, rreq, S } from '../../support/bench.js';

const codec = new Codec();
const bytesOf = (hex) => Buffer.from(hex.replaceAll(' ', ''), 'hex');

describe('the bytes of RFC 3561, section 5', () => {
  const unreachable = [
    { destination: D, sequence: 7 },
    { destination: S, sequence: 0xfffffffe },
  ];

  it.each([
    [
      'RREQ',
      rreq({ hopCount: 3, id: 0x01020304, wanted: 0xa1a2a3a4, originatorSequence: 9 }),
      '01000003 01020304 0a000006 a1a2a3a4 0a000005 00000009',
    ],
    ['RREP', rrep({ prefixSize: 24, originator: S }), '02001802 0a000006 00000005 0a000005 00001770'],
    ['RERR', RERR.of({ noDelete: true, unreachable }), '03800002 0a000006 00000007 0a000005 fffffffe'],
    ['RREP-ACK', RREP_ACK.of({}), '0400'],
    ['HELLO with its interval', hello(A, 1, 250), '02000000 0a000002 00000001 0a000002 000007d0 0104 000000fa'],
  ])('are those of a %s', (_, message, hex) => {
    expect(Buffer.from(codec.encode(message))).toEqual(bytesOf(hex));
    expect(codec.decode(bytesOf(hex))).toEqual(message);
  });

  it.each([
    ['RREQ', 'join', 0x80],
    ['RREQ', 'repair', 0x40],
    ['RREQ', 'gratuitous', 0x20],
    ['RREQ', 'destinationOnly', 0x10],
    ['RREQ', 'unknownSequence', 0x08],
    ['RREP', 'repair', 0x80],
    ['RREP', 'ackRequired', 0x40],
  ])('have a %s’s flag %s at bit value %i', (kind, flag, bit) => {
    const plain = kind === 'RREQ' ? rreq({ wanted: 0 }) : rrep();
    expect(codec.encode({ ...plain, [flag]: true })[1]).toBe(bit);
  });

  it('have reserved bits that a receiver ignores', () => {
    expect(codec.decode(bytesOf('023fe002 0a000006 00000005 0a000001 00001770'))).toEqual(rrep());
  });
});

it('a data frame has a header of 15 bytes', () => {
  const bytes = codec.encode(data({ protocol: 4, hopCount: 2, id: 9 }));
  expect(Buffer.from(bytes)).toEqual(bytesOf('200402 00000009 0a000005 0a000006 07'));
});
