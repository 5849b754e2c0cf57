/** pcap and pcapng, through the decoder to both forms of output. How the bytes are cut into pieces must not matter. */
import assert from 'node:assert';
import { CaptureReader } from '../../src/capture/capture-reader.ts';
import { Decoder } from '../../src/capture/decoder.ts';
import { toLine, toObject } from '../../src/capture/presentation.ts';
import { allLayouts } from '../../src/runtime/layouts/catalog.ts';
import { blocks, captureOf, ipv4, ipv6, join, LINKS, pcap, udp } from '../../test/support/captures.js';
import { specimens } from '../../test/support/specimens.js';
import { accepts } from '../files.js';

export function seeds() {
  const frames = specimens(allLayouts(), 1);
  const datagram = udp(frames[0].bytes);
  const packet = ipv4(datagram);
  const fragments = [ipv4(datagram.subarray(0, 16), { more: true }), ipv4(datagram.subarray(16), { offset: 16 })];
  const nextGeneration = (big) => {
    const { section, link, packet: enhanced, simple } = blocks(big);
    return join(section(), link(101, 9, 5), enhanced(0, 1e9, packet), simple(packet));
  };
  return [
    ...frames.map((frame) => captureOf([frame, frame])),
    ...Object.values(LINKS).map(([linkType, wrap]) => pcap([wrap(packet)], { linkType })),
    pcap([...fragments, ipv6(datagram)], { big: true, nano: true }),
    ...[false, true].map(nextGeneration),
  ];
}

async function decode(capture, pieceBytes) {
  const [lines, decoder] = [[], new Decoder()];
  const reader = new CaptureReader('input', 654, (datagram) => {
    if (!datagram) return;
    const decoded = decoder.decode(datagram);
    lines.push(toLine(decoded), JSON.stringify(toObject(decoded)));
  });
  const whole = await accepts(() => {
    for (let at = 0; at < capture.length; at += pieceBytes) reader.push(capture.subarray(at, at + pieceBytes));
    reader.end();
  });
  return { lines, whole };
}

export async function run(capture) {
  const outcome = await decode(capture, capture.length);
  assert.deepEqual(await decode(capture, 37), outcome);
  return outcome.whole && outcome.lines.length > 0;
}
