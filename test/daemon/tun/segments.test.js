import fc from 'fast-check';
import { expect, test } from 'vitest';
import { PREFIX_BYTES, split, TcpCoalescer } from '../../../daemon/tun/segments.ts';
import { checksumOf, sumOf } from '../../../src/core/wire/ip.ts';
import { checksum, ipPacket, tcpSegment } from '../../support/ip.js';
import { propertySettings } from '../../support/random-networks.js';

function join(packets) {
  const written = [];
  const joiner = new TcpCoalescer((bytes) => written.push(Buffer.from(bytes)));
  for (const packet of packets) joiner.add(packet);
  joiner.flush();
  return written;
}

/** Segments that follow each other, from a number that is about to wrap. */
function run(sizes, more = () => ({})) {
  let sequence = 2 ** 32 - 150;
  return sizes.map((size, id) => {
    const segment = tcpSegment({ id, sequence, data: Buffer.alloc(size, id + 1), ...more(id) });
    sequence = (sequence + size) >>> 0;
    return segment;
  });
}

test('the fast checksum is that of RFC 1071', () => {
  expect(checksumOf(sumOf(Buffer.from('0001f203f4f5f6f7', 'hex')))).toBe(0x220d);
  const property = fc.property(fc.uint8Array({ maxLength: 300, size: 'max' }), (whole) => {
    expect(checksumOf(sumOf(whole.subarray(1)))).toBe(checksum(whole.subarray(1)));
  });
  fc.assert(property, propertySettings(100));
});

test('a run of segments is written once, and splits into the same segments again', () => {
  const segments = run([101, 101, 101, 7], (id) => (id === 3 ? { flags: 0x18 } : {}));
  const written = join(segments);
  expect(written.map(({ length }) => length)).toEqual([PREFIX_BYTES + 52 + 310]);
  expect(split(written[0], 1400)).toEqual(segments);
});

test('segments a little too large for the link are cut to fit it, and much larger ones are left', () => {
  const [written] = join(run([1348, 1348]));
  expect(split(written, 1309).map(({ length }) => length)).toEqual([1309, 1309, 234]);
  expect(join(split(written, 1309))[0].subarray(PREFIX_BYTES)).toEqual(written.subarray(PREFIX_BYTES));
  expect(split(written, 600).map(({ length }) => length)).toEqual([1400, 1400]);
});

test.each([
  ['a gap', { sequence: 5000 }],
  ['another port', { port: 23 }],
  ['a FIN', { flags: 0x11 }],
  ['another timestamp', { time: 9 }],
  ['a wrong checksum', { spoilt: true }],
])('a segment with %s is not joined', (_, odd) => {
  const segments = run([100, 100], (id) => (id === 1 ? odd : {}));
  expect(join(segments)).toEqual(segments.map((segment) => Buffer.concat([Buffer.alloc(PREFIX_BYTES), segment])));
});

test('whatever comes, joining loses, changes and reorders nothing, and stays within an IP packet', () => {
  const kinds = fc.array(fc.constantFrom(0, 1, 1400, 30_000, 30_000, 'push', 'udp'), { maxLength: 12 });
  const property = fc.property(kinds, (all) => {
    const sizes = all.map((kind) => (typeof kind === 'number' ? kind : 1400));
    const segments = run(sizes, (id) => (all[id] === 'push' ? { flags: 0x18 } : {}));
    const packets = segments.map((segment, id) => (all[id] === 'udp' ? ipPacket({ protocol: 17 }) : segment));
    const hex = (packet) => packet.toString('base64');
    expect(
      join(packets)
        .flatMap((written) => split(written, 1500))
        .map(hex),
    ).toEqual(packets.map(hex));
  });
  fc.assert(property, propertySettings(60));
});
