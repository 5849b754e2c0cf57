/**
 * TCP segmentation offload. The kernel hands over up to 64 KiB of a connection at once, and takes as much back, which
 * spares it most of its work and most acknowledgements. The mesh carries ordinary segments.
 */
import { checksumOf, type IpHeader, ipHeaderOf, sumOf, TCP } from '../../src/core/wire/ip.ts';

/** Linux's `virtio_net_hdr`, in front of each packet of the device. */
export const PREFIX_BYTES = 10;
const PREFIX = { flags: 0, kind: 1, headerBytes: 2, size: 4, sumFrom: 6, sumAt: 8 };
const [NEEDS_CHECKSUM, TCP_V4] = [1, 1];

/** Places in the IP header, and in TCP's. */
const IP = { length: 2, id: 4, checksum: 10, addresses: 12 };
const AT = { sequence: 4, acknowledgement: 8, offset: 12, flags: 13, window: 14, checksum: 16, options: 20 };
const [FIN, PUSH, ACK, WINDOW_REDUCED] = [0x01, 0x08, 0x10, 0x80];
const PLAIN_IP_BYTES = 20;
const LARGEST_BYTES = 65_535;

const headersOf = (packet: Uint8Array, tcp: number): number => tcp + 4 * ((packet[tcp + AT.offset] ?? 0) >> 4);
const pseudoSum = (packet: Uint8Array, tcp: number): number =>
  sumOf(packet, IP.addresses, PLAIN_IP_BYTES) + TCP + packet.length - tcp;

function setLength(packet: Buffer, tcp: number): void {
  packet.writeUInt16BE(packet.length, IP.length);
  packet.writeUInt16BE(0, IP.checksum);
  packet.writeUInt16BE(checksumOf(sumOf(packet, 0, tcp)), IP.checksum);
}

/**
 * Whole packets, in memory of their own, from what the device gave. Segments that are only a little larger than what is
 * `fitting` for the link are cut to that: two fragments for each would cost far more.
 */
export function split(given: Buffer, fitting: number): Buffer[] {
  const packet = given.subarray(PREFIX_BYTES);
  const from = given.readUInt16LE(PREFIX.sumFrom);
  if (given[PREFIX.kind] !== TCP_V4) {
    // The field already holds the sum of the pseudo-header. In UDP a checksum of 0 would mean none.
    if ((given[PREFIX.flags] as number) & NEEDS_CHECKSUM)
      packet.writeUInt16BE(checksumOf(sumOf(packet, from)) || 0xffff, from + given.readUInt16LE(PREFIX.sumAt));
    return [Buffer.from(packet)];
  }
  const [wanted, headers] = [given.readUInt16LE(PREFIX.size), headersOf(packet, from)];
  const size = headers + wanted < 2 * fitting ? Math.min(wanted, fitting - headers) : wanted;
  const segments: Buffer[] = [];
  for (let at = headers; at < packet.length; at += size) {
    const end = Math.min(at + size, packet.length);
    const segment = Buffer.allocUnsafe(headers + end - at);
    packet.copy(segment, 0, 0, headers);
    packet.copy(segment, headers, at, end);
    segment.writeUInt16BE((packet.readUInt16BE(IP.id) + segments.length) & 0xffff, IP.id);
    setLength(segment, from);
    segment.writeUInt32BE((packet.readUInt32BE(from + AT.sequence) + at - headers) >>> 0, from + AT.sequence);
    const notHere = (end < packet.length ? FIN | PUSH : 0) | (at > headers ? WINDOW_REDUCED : 0);
    segment[from + AT.flags] = (packet[from + AT.flags] as number) & ~notHere;
    segment.writeUInt16BE(0, from + AT.checksum);
    segment.writeUInt16BE(checksumOf(pseudoSum(segment, from) + sumOf(segment, from)), from + AT.checksum);
    segments.push(segment);
  }
  return segments;
}

/** The kernel will not check a joined packet, so only sound segments of plain data are joined. */
function isJoinable(packet: Uint8Array, header: IpHeader | undefined): boolean {
  const tcp = PLAIN_IP_BYTES;
  if (header?.protocol !== TCP || header.length !== tcp || !header.isWhole) return false;
  const headers = headersOf(packet, tcp);
  if (headers < tcp + AT.options || headers >= packet.length || ((packet[tcp + AT.flags] as number) & ~PUSH) !== ACK)
    return false;
  return checksumOf(sumOf(packet, 0, tcp)) === 0 && checksumOf(pseudoSum(packet, tcp) + sumOf(packet, tcp)) === 0;
}

/** Of the headers, these may differ from one segment to the next. */
const VARYING = new Uint8Array(PLAIN_IP_BYTES + 60);
for (const at of [IP.length, IP.id, IP.checksum, PLAIN_IP_BYTES + AT.checksum]) VARYING.fill(0xff, at, at + 2);
VARYING.fill(0xff, PLAIN_IP_BYTES + AT.sequence, PLAIN_IP_BYTES + AT.acknowledgement);
VARYING[PLAIN_IP_BYTES + AT.flags] = PUSH;

/** Gathers packets for the device, and joins each segment to the one that it follows. */
export class TcpCoalescer {
  private readonly memory = Buffer.alloc(PREFIX_BYTES + LARGEST_BYTES);
  private readonly packet = this.memory.subarray(PREFIX_BYTES);
  private length = 0;
  private count = 0;
  /** The data in each segment, and the number that the next must have. Nothing once no other may follow. */
  private size = 0;
  private next: number | undefined;

  /** `write` may not keep its bytes. */
  constructor(private readonly write: (prefixed: Uint8Array) => void) {}

  get isEmpty(): boolean {
    return this.count === 0;
  }

  add(packet: Uint8Array): void {
    const joinable = isJoinable(packet, ipHeaderOf(packet));
    const headers = headersOf(packet, PLAIN_IP_BYTES);
    const size = packet.length - headers;
    const sequence = joinable
      ? new DataView(packet.buffer, packet.byteOffset).getUint32(PLAIN_IP_BYTES + AT.sequence)
      : -1;
    const follows = sequence === this.next && size <= this.size && this.length + size <= LARGEST_BYTES;
    if (!follows || !this.hasHeadersOf(packet, headers)) this.flush();
    const part = this.isEmpty ? packet : packet.subarray(headers);
    if (this.isEmpty) this.size = size;
    else this.packet[PLAIN_IP_BYTES + AT.flags] = packet[PLAIN_IP_BYTES + AT.flags] as number;
    this.packet.set(part, this.length);
    this.length += part.length;
    this.count++;
    const isLast = !joinable || size < this.size || packet[PLAIN_IP_BYTES + AT.flags] !== ACK;
    this.next = isLast ? undefined : (sequence + size) >>> 0;
  }

  flush(): void {
    if (this.isEmpty) return;
    const { memory } = this;
    memory.fill(0, 0, PREFIX_BYTES);
    if (this.count > 1) {
      const [packet, tcp] = [this.packet.subarray(0, this.length), PLAIN_IP_BYTES];
      setLength(packet, tcp);
      packet.writeUInt16BE(checksumOf(pseudoSum(packet, tcp)) ^ 0xffff, tcp + AT.checksum);
      memory.set([NEEDS_CHECKSUM, TCP_V4]);
      memory.writeUInt16LE(headersOf(packet, tcp), PREFIX.headerBytes);
      memory.writeUInt16LE(this.size, PREFIX.size);
      memory.writeUInt16LE(tcp, PREFIX.sumFrom);
      memory.writeUInt16LE(AT.checksum, PREFIX.sumAt);
    }
    const prefixed = memory.subarray(0, PREFIX_BYTES + this.length);
    [this.length, this.count, this.next] = [0, 0, undefined];
    this.write(prefixed);
  }

  private hasHeadersOf(packet: Uint8Array, headers: number): boolean {
    for (let at = 0; at < headers; at++)
      if (((packet[at] as number) ^ (this.packet[at] as number)) & ~(VARYING[at] as number)) return false;
    return true;
  }
}
