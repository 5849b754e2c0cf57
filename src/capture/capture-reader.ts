/** Turns the bytes of a capture, in pieces of any size, into the UDP datagrams of one port. */
import { BadInput } from '../base/errors.ts';
import { plural } from '../base/formatting.ts';
import { ByteQueue, type ReadStep } from './byte-queue.ts';
import { readIp } from './ip.ts';
import { Reassembler } from './ip-reassembly.ts';
import { unwrap } from './link-layers.ts';
import { type CapturedPacket, Damaged, type Sink } from './pcap-common.ts';
import { pcapOrder, readPcap } from './pcap-reader.ts';
import { isPcapng, readPcapng } from './pcapng-reader.ts';

const UDP_HEADER_BYTES = 8;

export interface Datagram {
  /** Wireshark's frame number. For a fragmented datagram, it is that of the fragment that completed it. */
  readonly frame: number;
  /** Seconds since 1970, and since the capture's first frame. */
  readonly time: number;
  readonly elapsed: number;
  readonly from: string;
  readonly to: string;
  readonly ports: { readonly from: number; readonly to: number };
  readonly bytes: Buffer;
  /** The length as it was sent. A snap length may have left fewer bytes. */
  readonly length: number;
}

/** Throws BadInput, and nothing else, on what is no capture or a damaged one. */
export class CaptureReader {
  private readonly input = new ByteQueue();
  private readonly reading = this.read();
  private readonly fragments = new Reassembler((first) => {
    if (this.isOnPort(first)) this.skip('with the start of a datagram whose other IP fragments are missing');
  });
  /** Frames by the reason that they were skipped. The reasons are a few, and one for each 16-bit link type. */
  private readonly skipped = new Map<string, number>();
  private recognized = false;
  private wholeUntil = 0;
  private frames = 0;
  private datagrams = 0;
  private firstTime: number | undefined;
  private time = 0;

  /** `name` is the capture's, for messages. `found` is told of every packet, and of the datagram that it completes. */
  constructor(
    private readonly name: string,
    private readonly port: number,
    private readonly found: (datagram: Datagram | undefined, packet: CapturedPacket) => void,
  ) {}

  push(piece: Buffer): void {
    this.input.push(piece);
    try {
      this.reading.next();
    } catch (error) {
      if (!(error instanceof Damaged)) throw error;
      const where = `at byte ${this.wholeUntil}, after ${plural(this.frames, 'frame')}`;
      throw new BadInput(`${this.name} is damaged ${where}: ${error.message}`);
    }
  }

  /** Returns what the user should know of the parts that could not be read. */
  end(): string[] {
    const size = this.input.position + this.input.length;
    if (!this.recognized) throw size === 0 ? new BadInput(`${this.name} is empty`) : this.noCapture();
    this.fragments.end();
    const notes = [...this.skipped].map(([reason, frames]) => `skipped ${plural(frames, 'frame')} ${reason}`);
    if (size > this.wholeUntil) notes.push(`${this.name} is cut off after ${plural(this.frames, 'frame')}`);
    if (this.frames > 0 && this.datagrams === 0) {
      notes.push(`found nothing on UDP port ${this.port} in ${plural(this.frames, 'frame')}; --port chooses another`);
    }
    return notes;
  }

  private *read(): ReadStep<never> {
    const magic = yield* this.input.peek(4);
    const order = pcapOrder(magic);
    if (!order && !isPcapng(magic)) throw this.noCapture();
    this.recognized = true;
    const sink: Sink = {
      boundary: () => {
        this.wholeUntil = this.input.position;
      },
      frame: (packet) => {
        this.frames++;
        if (!packet) return;
        const datagram = this.receive(packet);
        this.found(datagram, { ...packet, time: this.time });
      },
    };
    return yield* order ? readPcap(this.input, order, sink) : readPcapng(this.input, sink);
  }

  private receive(packet: CapturedPacket): Datagram | undefined {
    const time = packet.time ?? this.time;
    this.time = time;
    this.firstTime ??= time;
    const inner = unwrap(packet.linkType, packet.bytes);
    if (typeof inner === 'string') this.skip(inner);
    const ip = typeof inner === 'object' ? readIp(inner) : undefined;
    if (!ip) return undefined;
    const udp = ip.fragment ? this.fragments.add(time, ip.fragment, ip.payload, ip.length) : ip.payload;
    if (!udp || !this.isOnPort(udp)) return undefined;
    const end = Math.min(udp.readUInt16BE(4), ip.fragment ? udp.length : ip.length);
    if (end < UDP_HEADER_BYTES) {
      this.skip('with an impossible UDP length');
      return undefined;
    }
    this.datagrams++;
    const [bytes, length] = [udp.subarray(UDP_HEADER_BYTES, end), end - UDP_HEADER_BYTES];
    const [{ from, to }, ports] = [ip, { from: udp.readUInt16BE(0), to: udp.readUInt16BE(2) }];
    return { frame: this.frames, time, elapsed: time - this.firstTime, from, to, ports, bytes, length };
  }

  private isOnPort(udp: Buffer): boolean {
    return udp.length >= UDP_HEADER_BYTES && (udp.readUInt16BE(0) === this.port || udp.readUInt16BE(2) === this.port);
  }

  private skip(reason: string): void {
    this.skipped.set(reason, (this.skipped.get(reason) ?? 0) + 1);
  }

  private noCapture(): BadInput {
    return new BadInput(
      `${this.name} is not a pcap or pcapng capture; \`editcap -F pcapng\` converts the other formats that Wireshark reads`,
    );
  }
}
