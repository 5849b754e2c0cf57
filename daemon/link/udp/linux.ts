/**
 * An IPv4 UDP socket by Linux's own calls, with segmentation offload in both directions. The kernel's work, which is most
 * of a relay's, is then done once for a whole batch of datagrams. On the wire they are ordinary ones.
 */
import { type Address, formatAddress, parseAddress } from '../../../src/base/address.ts';
import { monotonicMs } from '../../../src/runtime/real-time.ts';
import { SOCKET_BUFFER_BYTES } from '../../../src/runtime/udp.ts';
import type { Config } from '../../config.ts';
import type { Endpoint } from '../../endpoint.ts';
import type { Libc } from '../../libc.ts';
import { GroReceiver } from './gro.ts';
import { coalesce, type GsoBatch } from './gso.ts';
import type { DatagramListener, Datagrams, UdpTarget } from './socket.ts';

const AF_INET = 2;
/** SOCK_DGRAM, SOCK_NONBLOCK and SOCK_CLOEXEC. */
const KIND = 0x80802;
/** The level and the name of each. */
const OPTIONS = {
  SO_BROADCAST: [1, 6],
  SO_SNDBUF: [1, 7],
  SO_RCVBUF: [1, 8],
  SO_SNDBUFFORCE: [1, 32],
  SO_RCVBUFFORCE: [1, 33],
  IP_TTL: [0, 2],
  IP_UNICAST_IF: [0, 50],
  UDP_SEGMENT: [17, 103],
  UDP_GRO: [17, 104],
} as const;
type Option = keyof typeof OPTIONS;

/** Datagrams read in one turn of the event loop, so that a flood starves nothing else. */
const READS_PER_TURN = 128;
/** While the socket's buffer is full, so many batches wait, and are tried again after so long. */
const WAITING = { batches: 4096, ms: 1 };
/** After a batch was refused, as too large for its link, those of its size go singly for so long. */
const REFUSAL_MS = 10_000;
const MAX_ADDRESSES = 4096;

export class LinuxSocket implements Datagrams {
  readonly port: number;
  private readonly fd: number;
  private readonly polling: { close(): void };
  private readonly receiver: GroReceiver;
  private readonly options = new Map<Option, number>();
  private readonly addresses = new Map<string, Address>();
  private readonly name = Buffer.alloc(16);
  private readonly sendBuffer = Buffer.allocUnsafeSlow(65_536);
  private readonly batches: GsoBatch[] = [];
  private readonly device: string | undefined;
  private largest: number;
  private refusedAt = Infinity;
  private retry: NodeJS.Timeout | undefined;
  private index = { value: 0, at: -Infinity };
  private isOpen = true;

  constructor(
    private readonly libc: Libc,
    config: Config,
    private readonly listener: DatagramListener,
  ) {
    this.fd = libc.socket(AF_INET, KIND, 0);
    const { fd, name } = this;
    if (fd < 0 || libc.bind(fd, this.nameOf(config.listen), name.length) < 0) {
      const { code, text } = libc.error();
      libc.close(fd);
      throw Object.assign(new Error(text), { code });
    }
    libc.getsockname(fd, name, Int32Array.of(name.length));
    this.port = name.readUInt16BE(2);
    this.device = config.tun === undefined ? undefined : config.interface;
    this.set('SO_BROADCAST', Number(config.interface !== undefined));
    for (const buffer of ['SO_RCVBUF', 'SO_SNDBUF'] as const)
      if (!this.set(`${buffer}FORCE`, SOCKET_BUFFER_BYTES)) this.set(buffer, SOCKET_BUFFER_BYTES);
    this.largest = config.offload !== false && this.set('UDP_GRO', 1) ? Infinity : 0;
    this.receiver = new GroReceiver(libc, fd);
    this.polling = libc.poll(fd, () => this.read());
  }

  send(bytes: Uint8Array, target: UdpTarget, failed: (cause: string) => void): void {
    if (this.batches.length === 0) process.nextTick(() => this.flush());
    if (this.batches.length < WAITING.batches) coalesce(this.batches, { bytes, failed }, target, this.largest);
    else process.nextTick(failed, 'the socket’s buffer is full');
  }

  close(): void {
    this.flush();
    clearTimeout(this.retry);
    this.isOpen = false;
    this.polling.close();
    this.libc.close(this.fd);
  }

  /** Each datagram is copied out, since the router may keep a part of it. */
  private read(): void {
    for (let count = 0; count < READS_PER_TURN && this.isOpen; ) {
      const arrival = this.receiver.next();
      if (typeof arrival !== 'object') {
        if (arrival !== undefined) this.listener.warn(arrival);
        return;
      }
      const { bytes, size, source, port } = arrival;
      const host = formatAddress(source);
      let at = 0;
      do {
        this.listener.received(Buffer.from(bytes.subarray(at, at + size)), host, port);
        at += size;
        count++;
      } while (at < bytes.length);
    }
  }

  private flush(): void {
    if (!this.isOpen) return;
    if (this.refusedAt < monotonicMs() - REFUSAL_MS) this.largest = this.refusedAt = Infinity;
    const { batches } = this;
    for (let batch = batches[0]; batch; batch = batches[0]) {
      const error = this.dispatch(batch) ? undefined : this.libc.error();
      if (error?.code === 'EAGAIN') {
        this.retry = setTimeout(() => this.flush(), WAITING.ms);
        return;
      }
      batches.shift();
      if (error && batch.segments.length > 1) this.splitBatch(batch);
      else if (error) batch.segments[0]?.failed(error.text);
    }
  }

  private dispatch({ target, size, segments }: GsoBatch): boolean {
    let [bytes, length] = [segments[0]?.bytes as Uint8Array, size];
    if (segments.length > 1) {
      [bytes, length] = [this.sendBuffer, 0];
      for (const segment of segments) {
        bytes.set(segment.bytes, length);
        length += segment.bytes.length;
      }
    }
    this.set('IP_TTL', target.ttl);
    this.set('UDP_SEGMENT', segments.length > 1 ? size : 0);
    if (this.device !== undefined) this.set('IP_UNICAST_IF', target.isLocal ? this.deviceIndex(this.device) : 0);
    return this.libc.sendto(this.fd, bytes, length, 0, this.nameOf(target), this.name.length) >= 0;
  }

  private splitBatch({ target, size, segments }: GsoBatch): void {
    [this.largest, this.refusedAt] = [Math.min(this.largest, size - 1), monotonicMs()];
    this.batches.unshift(...segments.map((segment) => ({ target, size: segment.bytes.length, segments: [segment] })));
  }

  /** In network byte order, as the option wants it. A device that is made anew has another index. */
  private deviceIndex(device: string): number {
    const now = monotonicMs();
    if (this.index.at < now - 1000) {
      const bytes = Buffer.alloc(4);
      bytes.writeUInt32BE(this.libc.indexOfDevice(device));
      this.index = { value: bytes.readInt32LE(), at: now };
    }
    return this.index.value;
  }

  private set(option: Option, value: number): boolean {
    if (this.options.get(option) === value) return true;
    this.options.set(option, value);
    const [level, name] = OPTIONS[option];
    return this.libc.setsockopt(this.fd, level, name, Int32Array.of(value), 4) === 0;
  }

  /** Returns a `sockaddr_in`, which is valid until the next call. */
  private nameOf({ host, port }: Endpoint): Buffer {
    const { name, addresses } = this;
    if (addresses.size >= MAX_ADDRESSES) addresses.clear();
    if (!addresses.has(host)) addresses.set(host, parseAddress(host) as Address);
    name.writeUInt16LE(AF_INET, 0);
    name.writeUInt16BE(port, 2);
    name.writeUInt32BE(addresses.get(host) as Address, 4);
    return name;
  }
}
