/** Reads pcapng: any number of sections, each with its own byte order and interfaces. */
import type { ByteQueue, ReadStep } from './byte-queue.ts';
import { type ByteOrder, type CapturedPacket, Damaged, MAX_CAPTURED_BYTES, orderOf, type Sink } from './pcap-common.ts';

export const SECTION = 0x0a0d0d0a;
export const BYTE_ORDER_MAGIC = 0x1a2b3c4d;
export const [INTERFACE, OLD_PACKET, SIMPLE_PACKET, ENHANCED_PACKET] = [1, 2, 3, 6];
/** Journal entries and custom blocks hold no packet, but Wireshark numbers them as frames. */
const NUMBERED = [9, 0x00000bad, 0x40000bad];
const [END_OF_OPTIONS, IF_TSRESOL, IF_TSOFFSET] = [0, 9, 14];
/** A block's type, and its length before and after it. */
const FRAMING_BYTES = 12;
/** Of a longer block, only this much is looked at. */
const MAX_BODY_BYTES = MAX_CAPTURED_BYTES + 20;
const MAX_INTERFACES = 65_536;

interface Interface {
  readonly linkType: number;
  readonly snapLength: number;
  ticksPerSecond: number;
  offsetSeconds: number;
}

export function isPcapng(magic: Buffer): boolean {
  return magic.readUInt32BE(0) === SECTION;
}

export function* readPcapng(input: ByteQueue, sink: Sink): ReadStep<never> {
  let order: ByteOrder | undefined;
  let interfaces: Interface[] = [];
  for (;;) {
    const head = yield* input.take(8);
    if (isPcapng(head)) {
      order = orderOf(yield* input.peek(4), BYTE_ORDER_MAGIC);
      interfaces = [];
    }
    if (!order) throw new Damaged('a section has no byte-order mark');
    const [type, length] = [order.u32(head, 0), order.u32(head, 4)];
    if (length < FRAMING_BYTES || length % 4 !== 0) throw new Damaged(`a block claims to have ${length} bytes`);
    const body = yield* input.take(Math.min(length - FRAMING_BYTES, MAX_BODY_BYTES));
    yield* input.skip(length - FRAMING_BYTES - body.length);
    if (order.u32(yield* input.take(4), 0) !== length) throw new Damaged('the two lengths of a block differ');

    if (type === INTERFACE) {
      if (interfaces.push(readInterface(body, order)) > MAX_INTERFACES) throw new Damaged('it has too many interfaces');
    } else if (type === ENHANCED_PACKET || type === OLD_PACKET) sink.frame(readPacket(type, body, order, interfaces));
    else if (type === SIMPLE_PACKET) sink.frame(readSimplePacket(body, order, interfaces));
    else if (NUMBERED.includes(type)) sink.frame();
    sink.boundary();
  }
}

function readInterface(body: Buffer, { u16, u32, i64 }: ByteOrder): Interface {
  if (body.length < 8) throw new Damaged('an interface block is too short');
  const link = { linkType: u16(body, 0), snapLength: u32(body, 4), ticksPerSecond: 1e6, offsetSeconds: 0 };
  for (let at = 8; at + 4 <= body.length && u16(body, at) !== END_OF_OPTIONS; ) {
    const [code, length] = [u16(body, at), u16(body, at + 2)];
    const value = body.subarray(at + 4, at + 4 + length);
    if (code === IF_TSRESOL && value.length === 1) {
      const resolution = value.readUInt8(0);
      link.ticksPerSecond = (resolution & 0x80 ? 2 : 10) ** (resolution & 0x7f);
    } else if (code === IF_TSOFFSET && value.length === 8) link.offsetSeconds = i64(value, 0);
    at += 4 + Math.ceil(length / 4) * 4;
  }
  return link;
}

function readPacket(
  type: number,
  body: Buffer,
  { u16, u32 }: ByteOrder,
  interfaces: readonly Interface[],
): CapturedPacket {
  if (body.length < 20 || u32(body, 12) > body.length - 20) throw new Damaged('a packet is longer than its block');
  const { linkType, ticksPerSecond, offsetSeconds } = find(interfaces, (type === OLD_PACKET ? u16 : u32)(body, 0));
  const time = offsetSeconds + (u32(body, 4) * 2 ** 32) / ticksPerSecond + u32(body, 8) / ticksPerSecond;
  return { time, linkType, bytes: body.subarray(20, 20 + u32(body, 12)), length: u32(body, 16) };
}

function readSimplePacket(body: Buffer, { u32 }: ByteOrder, interfaces: readonly Interface[]): CapturedPacket {
  if (body.length < 4) throw new Damaged('a packet block is too short');
  const { linkType, snapLength } = find(interfaces, 0);
  const length = u32(body, 0);
  return { time: undefined, linkType, bytes: body.subarray(4, 4 + Math.min(length, snapLength || Infinity)), length };
}

function find(interfaces: readonly Interface[], id: number): Interface {
  const found = interfaces[id];
  if (!found) throw new Damaged(`a packet names interface ${id}, which its section does not describe`);
  return found;
}
