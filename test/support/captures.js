/** Builds captures byte by byte, and reads them as `meshward decode --json` does. */
import { parseAddress } from '../../src/base/address.ts';
import { CaptureReader } from '../../src/capture/capture-reader.ts';
import { Decoder } from '../../src/capture/decoder.ts';
import { pcapHeader, pcapRecord } from '../../src/capture/pcap-writer.ts';
import { summaryOf, toObject } from '../../src/capture/presentation.ts';
import { Simulation } from '../../src/testbed/sim/simulation.ts';
import { planOf } from './network.js';

export const hex = (text) => Buffer.from(text.replaceAll(' ', ''), 'hex');
export const join = (...pieces) => Buffer.concat(pieces.flat());

function uint(size, value, big = true) {
  const bytes = hex(value.toString(16).padStart(size * 2, '0'));
  return big ? bytes : bytes.reverse();
}

/** The checksum is wrong, as offloading leaves it. IPv6 does not allow 0. */
export function udp(bytes, port = 654) {
  return join(uint(2, port), uint(2, port), uint(2, bytes.length + 8), hex('0001'), bytes);
}

/** From 10.0.0.1 to 10.0.0.2. */
export function ipv4(payload, { id = 0, offset = 0, more = false } = {}) {
  const fragment = [uint(2, id), uint(2, offset / 8 + (more ? 0x2000 : 0))];
  return join(hex('4500'), uint(2, payload.length + 20), fragment, hex('4011 0000 0a000001 0a000002'), payload);
}

/** From fd00::1 to fd00::2. */
export function ipv6(payload, next = 17) {
  const address = (last) => hex(`fd${last.padStart(30, '0')}`);
  return join(hex('60000000'), uint(2, payload.length), uint(1, next), hex('40'), address('1'), address('2'), payload);
}

const MAC = '020000000001';
const FCS = hex('deadbeef');
const wifi = (control, more = '') => hex(`${control} 0000 ${MAC.repeat(3)} 0000 ${more} aaaa03000000 0800`);

/** For each way to wrap an IPv4 packet: `[linkType, wrap]`. */
export const LINKS = {
  Ethernet: [1, (ip) => join(hex(`${MAC}${MAC} 0800`), ip, Buffer.alloc(6))],
  'Ethernet with two VLAN tags': [1, (ip) => join(hex(`${MAC}${MAC} 88a8 0001 8100 0002 0800`), ip)],
  'Linux cooked': [113, (ip) => join(hex(`0000 0001 0006 ${MAC}0000 0800`), ip)],
  'Linux cooked v2': [276, (ip) => join(hex(`0800 0000 00000002 0001 00 06 ${MAC}0000`), ip)],
  'raw IP': [101, (ip) => ip],
  'raw IPv4': [228, (ip) => ip],
  'BSD loopback': [0, (ip) => join(hex('02000000'), ip)],
  'OpenBSD loopback': [108, (ip) => join(hex('00000002'), ip)],
  '802.11 with an FCS': [105, (ip) => join(wifi('0800'), ip, FCS)],
  '802.11 with QoS and HT control': [105, (ip) => join(wifi('8880', '0000 00000000'), ip)],
  '802.11 with QoS and 4 addresses': [105, (ip) => join(wifi('8803', `${MAC} 0000`), ip)],
  'bare radiotap': [127, (ip) => join(hex('0000 0800 00000000'), wifi('0800'), ip)],
  'radiotap with two presence words, a timer, padding and an FCS': [
    127,
    (ip) => join(hex(`0000 1900 03000080 00000000 00000000 ${'40'.repeat(8)} 30`), wifi('8800', '0000 0000'), ip, FCS),
  ],
};

/** Every frame is at 100.5 s. */
export function pcap(frames, { linkType = 101, big = false, nano = false, snap = 262_144 } = {}) {
  const u32 = (value) => uint(4, value, big);
  const record = (frame) =>
    join([100, nano ? 5e8 : 5e5, Math.min(snap, frame.length), frame.length].map(u32), frame.subarray(0, snap));
  const head = [u32(nano ? 0xa1b23c4d : 0xa1b2c3d4), uint(2, 2, big), uint(2, 4, big)];
  return join(head, [0, 0, snap, linkType].map(u32), frames.map(record));
}

/** The blocks of pcapng, in one byte order. */
export function blocks(big) {
  const [u16, u32] = [2, 4].map((size) => (value) => uint(size, value, big));
  const padded = (bytes) => join(bytes, Buffer.alloc(-bytes.length & 3));
  const block = (type, ...pieces) => {
    const body = padded(join(...pieces));
    return join(u32(type), u32(body.length + 12), body, u32(body.length + 12));
  };
  const option = (code, value) => join(u16(code), u16(value.length), padded(value));
  return {
    block,
    section: () => block(0x0a0d0d0a, u32(0x1a2b3c4d), u16(1), u16(0), Buffer.alloc(8, 0xff)),
    link: (linkType, resolution = 6, offset = 0) =>
      block(1, u16(linkType), u16(0), u32(0), [
        option(2, Buffer.from('wlan0')),
        option(9, uint(1, resolution)),
        option(14, uint(8, offset, big)),
        u32(0),
      ]),
    packet: (link, ticks, frame) =>
      block(6, [link, Math.floor(ticks / 2 ** 32), ticks % 2 ** 32, frame.length, frame.length].map(u32), frame),
    simple: (frame) => block(3, u32(frame.length), frame),
  };
}

/** A capture of `{ at, from, to, bytes }`, with `at` in milliseconds and addresses dotted or as numbers. */
export function captureOf(frames) {
  const address = (given) => (typeof given === 'string' ? parseAddress(given) : given);
  const record = ({ at = 0, from = '10.0.0.1', to = '10.0.0.2', bytes }) =>
    pcapRecord(at, { from: address(from), to: address(to), bytes, ttl: 1 });
  return join(pcapHeader(), frames.map(record));
}

/** The transmissions of runs that follow each other, as `meshward sim --pcap` records them. */
export function transmissions(...scenarios) {
  const frames = [];
  let startMs = 0;
  for (const plan of scenarios.map((scenario) => planOf(scenario))) {
    const frame = (at, sent) => frames.push({ ...sent, at: startMs + at, bytes: Buffer.from(sent.bytes) });
    new Simulation(plan, { frame }).run();
    startMs += plan.durationMs;
  }
  return frames;
}

/** Each line also has the `summary` of the plain output. */
export function read(capture, { port = 654, pieceBytes = 65_536, layouts } = {}) {
  const [lines, decoder] = [[], new Decoder(layouts)];
  const reader = new CaptureReader('the capture', port, (datagram) => {
    if (!datagram) return;
    const decoded = decoder.decode(datagram);
    lines.push({ ...toObject(decoded), summary: summaryOf(decoded) });
  });
  for (let at = 0; at < capture.length; at += pieceBytes) reader.push(capture.subarray(at, at + pieceBytes));
  return { lines, notes: reader.end() };
}
