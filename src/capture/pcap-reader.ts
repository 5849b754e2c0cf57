/** Reads the classic pcap format. */
import type { ByteQueue, ReadStep } from './byte-queue.ts';
import { type ByteOrder, Damaged, MAX_CAPTURED_BYTES, orderOf, type Sink } from './pcap-common.ts';

const [MICROSECONDS, NANOSECONDS] = [0xa1b2c3d4, 0xa1b23c4d];

export function pcapOrder(magic: Buffer): ByteOrder | undefined {
  return orderOf(magic, MICROSECONDS, NANOSECONDS);
}

export function* readPcap(input: ByteQueue, { u32 }: ByteOrder, sink: Sink): ReadStep<never> {
  const header = yield* input.take(24);
  const ticksPerSecond = u32(header, 0) === NANOSECONDS ? 1e9 : 1e6;
  // The upper half tells of a trailing FCS, which IP's own length leaves out anyway.
  const linkType = u32(header, 20) & 0xffff;
  for (;;) {
    sink.boundary();
    const record = yield* input.take(16);
    const length = u32(record, 8);
    if (length > MAX_CAPTURED_BYTES) throw new Damaged(`a packet claims to have ${length} bytes`);
    const bytes = yield* input.take(length);
    sink.frame({ time: u32(record, 0) + u32(record, 4) / ticksPerSecond, linkType, bytes, length: u32(record, 12) });
  }
}
