/** Writes pcapng, which unlike pcap can mix link types and give a packet a comment. */
import type { CapturedPacket } from './pcap-common.ts';
import { BYTE_ORDER_MAGIC, ENHANCED_PACKET, INTERFACE, SECTION } from './pcapng-reader.ts';

const COMMENT = 1;
const MAX_MICROSECONDS = 2 ** 63;

function words(...values: number[]): Buffer {
  const bytes = Buffer.alloc(4 * values.length);
  for (const [index, value] of values.entries()) bytes.writeUInt32LE(value, 4 * index);
  return bytes;
}

const padded = (bytes: Buffer): Buffer[] => [bytes, Buffer.alloc(-bytes.length & 3)];

function block(type: number, ...body: Buffer[]): Buffer {
  const length = body.reduce((sum, part) => sum + part.length, 12);
  return Buffer.concat([words(type, length), ...body, words(length)]);
}

/** Version 1.0, of unknown length. */
export const pcapngHeader = (): Buffer => block(SECTION, words(BYTE_ORDER_MAGIC, 1, 0xffffffff, 0xffffffff));

export class PcapngWriter {
  /** An interface for each link type, which is a number of 16 bits. */
  private readonly interfaces = new Map<number, number>();

  /** The blocks for one packet. The comment is at most 65,535 bytes. */
  blocks({ time = 0, linkType, bytes, length }: CapturedPacket, comment?: string): Buffer[] {
    const description = this.interfaces.has(linkType) ? [] : [block(INTERFACE, words(linkType, 0))];
    const id = this.interfaces.get(linkType) ?? this.interfaces.size;
    this.interfaces.set(linkType, id);
    const ticks = Math.min(Math.max(Math.round(time * 1e6), 0), MAX_MICROSECONDS);
    const head = words(id, Math.floor(ticks / 2 ** 32), ticks % 2 ** 32, bytes.length, Math.max(length, bytes.length));
    const text = comment === undefined ? undefined : Buffer.from(comment);
    const options = text ? [words(COMMENT + text.length * 2 ** 16), ...padded(text), words(0)] : [];
    return [...description, block(ENHANCED_PACKET, head, ...padded(bytes), ...options)];
  }
}
