/** Generic receive offload: reads a batch of datagrams with `recvmsg`, the only call that tells where each one ends. */
import type { Address } from '../../../src/base/address.ts';
import type { Libc } from '../../libc.ts';

/** The places of its structures in one piece of memory. */
const AT = { header: 0, vector: 64, name: 96, control: 128, bytes: 256 };
const [NAME_BYTES, CONTROL_BYTES, LARGEST_BYTES] = [16, 64, 65_536];

export interface ReceivedBatch {
  /** Valid only until the next call. */
  readonly bytes: Uint8Array;
  /** The size of each datagram in them but the last, which may be shorter. */
  readonly size: number;
  readonly source: Address;
  readonly port: number;
}

export class GroReceiver {
  private readonly memory = Buffer.alloc(AT.bytes + LARGEST_BYTES);

  constructor(
    private readonly libc: Libc,
    private readonly fd: number,
  ) {
    const pointer = (at: number) => libc.addressOf(this.memory) + BigInt(at);
    // A `msghdr` and its one `iovec`. Each member takes a word.
    this.writeWords(AT.header, pointer(AT.name), BigInt(NAME_BYTES), pointer(AT.vector), 1n, pointer(AT.control));
    this.writeWords(AT.vector, pointer(AT.bytes), BigInt(LARGEST_BYTES));
  }

  /** Returns the next batch, nothing if none is waiting, or the cause of an error. */
  next(): ReceivedBatch | string | undefined {
    const { libc, memory } = this;
    const controlLengthAt = AT.header + 5 * libc.wordBytes;
    memory[controlLengthAt] = CONTROL_BYTES;
    const length = libc.recvmsg(this.fd, memory, 0);
    if (length < 0) return libc.wouldBlock() ? undefined : libc.error().text;
    // UDP_GRO is the only control message asked for. Its value follows a word and two ints.
    const size = memory[controlLengthAt] === 0 ? length : memory.readInt32LE(AT.control + libc.wordBytes + 8);
    const [source, port] = [memory.readUInt32BE(AT.name + 4) as Address, memory.readUInt16BE(AT.name + 2)];
    return { bytes: memory.subarray(AT.bytes, AT.bytes + length), size, source, port };
  }

  private writeWords(at: number, ...words: bigint[]): void {
    for (const [index, word] of words.entries()) this.memory.writeBigUInt64LE(word, at + index * this.libc.wordBytes);
  }
}
