import { existsSync, readdirSync, readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { BadInput } from '../../src/base/errors.ts';
import { ByteQueue } from '../../src/capture/byte-queue.ts';
import { blocks, hex, ipv4, ipv6, join, LINKS, pcap, read, udp } from '../support/captures.js';

const ACK = hex('0400');
const PACKET = ipv4(udp(ACK));
const LINE = { from: '10.0.0.1', to: '10.0.0.2', length: 2, message: { kind: 'RREP-ACK' } };
const BIG_DATA = udp(join(hex('20 00 00 00000001 0a000001 0a000002'), Buffer.alloc(3000, 'abc')));
const [little, big] = [blocks(false), blocks(true)];

const fragment = (start, end, id = 7) =>
  ipv4(BIG_DATA.subarray(start, end), { id, offset: start, more: end !== undefined });

const TWO_SECTIONS = join(
  [little.section(), little.link(101), little.link(1, 9), little.packet(1, 7e9, LINKS.Ethernet[1](PACKET))],
  [little.block(5, Buffer.alloc(12)), little.block(0xbad, Buffer.alloc(8)), little.packet(0, 8e6, PACKET)],
  [big.section(), big.link(228, 0x80 + 10, 1000), big.packet(0, 1536, PACKET), big.simple(PACKET)],
);

describe('file formats', () => {
  test.for([{}, { big: true }, { nano: true }, { big: true, nano: true }])('pcap with %o is read', (options) => {
    expect(read(pcap([PACKET], options))).toMatchObject({ lines: [{ ...LINE, frame: 1, time: 100.5 }], notes: [] });
  });

  test.for([1, 7, 65_536])(
    'each pcapng section and interface keeps its own settings, in pieces of %i',
    (pieceBytes) => {
      const { lines, notes } = read(TWO_SECTIONS, { pieceBytes });
      expect(lines.map(({ frame, time }) => `${frame} ${time.toFixed(3)}`)).toEqual([
        '1 7.000',
        '3 8.000',
        '4 1001.500',
        '5 1001.500',
      ]);
      expect(notes).toEqual([]);
    },
  );

  test('a file cut anywhere is read as far as it goes, with a note', () => {
    const whole = pcap([PACKET, PACKET]);
    for (let size = 4; size < whole.length; size++) {
      const frames = Math.max(0, (size - 24) / (16 + PACKET.length));
      const { lines, notes } = read(whole.subarray(0, size));
      expect(lines).toHaveLength(Math.floor(frames));
      expect(/cut off/.test(notes)).toBe(size < 24 || !Number.isInteger(frames));
    }
  });

  test.for([
    ['an empty file', hex(''), /is empty/],
    ['a scenario', Buffer.from('nodes: [a, b]'), /not a pcap or pcapng capture/],
    ['a packet of 4 GB', join(pcap([PACKET]), Buffer.alloc(16, 0xff)), /damaged at byte 70, after 1 frame: a packet/],
    ['a block of no length', join(little.section(), Buffer.alloc(12)), /a block claims to have 0 bytes/],
    ['a packet without its interface', join(little.section(), little.packet(3, 0, PACKET)), /interface 3/],
  ])('%s is refused as bad input', ([, capture, message]) => {
    expect(() => read(capture)).toThrow(BadInput);
    expect(() => read(capture)).toThrow(message);
  });

  test('a huge block is passed over', () => {
    const huge = little.block(77, Buffer.alloc(3e6));
    const capture = join(little.section(), little.link(101), huge, little.packet(0, 0, PACKET));
    expect(read(capture)).toMatchObject({ lines: [LINE], notes: [] });
  });

  test('bytes that are passed over are not kept', () => {
    const queue = new ByteQueue();
    const skipping = queue.skip(2 ** 32);
    queue.push(Buffer.alloc(1000));
    expect([skipping.next().done, queue.length]).toEqual([false, 0]);
  });
});

describe('frames', () => {
  test.for(Object.entries(LINKS))('a message is found in %s', ([, [linkType, wrap]]) => {
    expect(read(pcap([wrap(PACKET)], { linkType }))).toMatchObject({ lines: [LINE], notes: [] });
  });

  test.for([
    [147, PACKET, 'of the unknown link type 147'],
    [105, join(hex('0840'), Buffer.alloc(60)), 'with 802.11 encryption'],
    [127, join(hex('0000 0900 02000000 40'), LINKS['802.11 with an FCS'][1](PACKET)), 'with a bad 802.11 checksum'],
  ])('unreadable frames of link type %i are counted', ([linkType, frame, reason]) => {
    expect(read(pcap([frame, frame], { linkType })).notes).toContain(`skipped 2 frames ${reason}`);
  });

  test('only the chosen port is read', () => {
    const capture = pcap([ipv4(udp(ACK, 7000))]);
    expect(read(capture)).toEqual({ lines: [], notes: [expect.stringMatching(/nothing on UDP port 654.*--port/)] });
    expect(read(capture, { port: 7000 }).lines).toMatchObject([LINE]);
  });

  test('a message is found in IPv6, whole or in fragments', () => {
    const piece = (word, bytes) => ipv6(join(hex(`1100 ${word} 00000009`), bytes), 44);
    const frames = [ipv6(udp(ACK)), piece('0001', BIG_DATA.subarray(0, 1024)), piece('0400', BIG_DATA.subarray(1024))];
    expect(read(pcap(frames)).lines).toMatchObject([{ from: 'fd00::1', to: 'fd00::2' }, { length: 3015 }]);
  });

  test('fragments are joined in any order, with repeats and overlaps', () => {
    const frames = [fragment(2000), fragment(0, 1000), fragment(0, 1000), fragment(992, 2000)];
    const content = Buffer.alloc(3000, 'abc').toString('hex');
    expect(read(pcap(frames))).toMatchObject({ lines: [{ frame: 4, message: { payload: { content } } }], notes: [] });
  });

  test('datagrams that lack a fragment are reported, and do not crowd out a whole one', () => {
    const starts = Array.from({ length: 1000 }, (_, id) => fragment(0, 8, id));
    const { lines, notes } = read(pcap([...starts, fragment(8, undefined, 999)]));
    expect(lines).toHaveLength(1);
    expect(notes).toEqual([expect.stringMatching(/999 frames .* IP fragments are missing/)]);
  });

  test('a snap length leaves the headers of data readable, and is blamed for what it spoils', () => {
    expect(read(pcap([ipv4(BIG_DATA)], { snap: 60 })).lines).toMatchObject([{ captured: 32, message: { id: 1 } }]);
    expect(read(pcap([PACKET], { snap: 29 })).lines[0].malformed).toBe('the capture kept only 1 of its 2 bytes');
  });

  test('ns-3’s 802.11 captures are read whole, and raise no suspicion', ({ skip }) => {
    const folder = new URL('../../../shared/data/pcap/', import.meta.url);
    skip(!existsSync(folder), 'needs the captures in ../shared/data/pcap');
    for (const name of readdirSync(folder).filter((file) => file.endsWith('.pcap'))) {
      const { lines, notes } = read(readFileSync(new URL(name, folder)));
      expect(lines.length, name).toBeGreaterThan(0);
      expect([...notes, ...lines.filter((line) => line.malformed || line.suspicious)], name).toEqual([]);
    }
  });
});

test('no changed or cut capture makes the reader throw anything but bad input', () => {
  const originals = [
    TWO_SECTIONS,
    pcap([ipv6(udp(ACK)), ipv6(join(hex('1100 0001 00000009'), udp(ACK)), 44), fragment(0, 16), fragment(3000)]),
    ...Object.values(LINKS).flatMap(([linkType, wrap]) => [
      pcap([wrap(PACKET)], { linkType }),
      ...[3, 9, 25, 35].map((snap) => pcap([wrap(PACKET)], { linkType, snap })),
    ]),
  ];
  const byte = fc.oneof(fc.nat(255), fc.constantFrom(0, 0x80, 0xff));
  const original = fc.oneof(fc.constantFrom(...originals.slice(0, 2)), fc.constantFrom(...originals));
  const changes = fc.array(fc.tuple(fc.noBias(fc.nat()), byte), { maxLength: 6 });
  const survives = fc.property(original, changes, fc.option(fc.nat(600), { freq: 2 }), (bytes, edits, size) => {
    const capture = Buffer.from(bytes);
    for (const [at, value] of edits) capture[at % capture.length] = value;
    try {
      read(capture.subarray(0, size ?? undefined), { pieceBytes: 50 });
    } catch (error) {
      expect(error).toBeInstanceOf(BadInput);
    }
  });
  fc.assert(survives, { seed: 654, numRuns: 10_000 });
});
