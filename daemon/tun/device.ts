/** A TUN device of Linux: the kernel hands it the IP packets for the mesh, and takes those that arrive. */
import { closeSync, constants, openSync } from 'node:fs';
import { causeOf, codeOf, Failure } from '../../src/base/errors.ts';
import { type Libc, loadLibc } from '../libc.ts';
import { PREFIX_BYTES, split, TcpCoalescer } from './segments.ts';

const CLONE_DEVICE = '/dev/net/tun';
const [TUNSETIFF, TUNSETOFFLOAD] = [0x400454ca, 0x400454d0];
/** IFF_TUN, IFF_NO_PI and IFF_VNET_HDR: IP packets, each with the prefix that offload needs. */
const FLAGS = 0x5001;
/** TUN_F_CSUM and TUN_F_TSO4. */
const OFFLOADS = 3;
const [IFREQ_BYTES, NAME_BYTES] = [40, 16];
const LARGEST_PACKET_BYTES = 65_535;
/** Read in one turn of the event loop, so that a busy program cannot starve the link. */
const BATCH = 64;

export interface DeviceListener {
  received(packets: Uint8Array[]): void;
  /** The kernel did not take a packet. */
  refused(cause: string): void;
  /** Someone has deleted the device. */
  gone(cause: string): void;
}

export class TunDevice {
  private readonly buffer = Buffer.allocUnsafeSlow(PREFIX_BYTES + LARGEST_PACKET_BYTES);
  private readonly coalescer = new TcpCoalescer((bytes) => {
    if (this.libc.write(this.fd, bytes, bytes.length) < 0) this.listener?.refused(this.libc.error().text);
  });
  private listener: DeviceListener | undefined;
  private polling: { close(): void } | undefined;

  private constructor(
    private readonly libc: Libc,
    private readonly fd: number,
    private readonly fitting: number,
  ) {}

  /** Makes the device, or takes over one that was made for this user. Packets of `fitting` bytes fit the link. */
  static async open(name: string, fitting: number): Promise<TunDevice> {
    const libc = await loadLibc('--tun');
    const fd = openClone();
    const request = Buffer.alloc(IFREQ_BYTES);
    request.write(name);
    new Uint16Array(request.buffer, NAME_BYTES)[0] = FLAGS;
    if (libc.ioctl(fd, TUNSETIFF, request) === 0) {
      libc.ioctlWith(fd, TUNSETOFFLOAD, OFFLOADS);
      return new TunDevice(libc, fd, fitting);
    }
    const { code, text } = libc.error();
    closeSync(fd);
    const causes: Record<string, string> = {
      EPERM: `that needs root or CAP_NET_ADMIN, or a device that root made with \`ip tuntap add ${name} mode tun user USER\``,
      EBUSY: 'another process has it',
      EINVAL: 'a device of another kind has that name',
    };
    throw new Failure(`cannot open the TUN device ${name}: ${causes[code] ?? text}`);
  }

  /** Only once the device is up. */
  listen(listener: DeviceListener): void {
    this.listener = listener;
    this.polling = this.libc.poll(this.fd, () => this.read(listener));
  }

  /** All that one turn of the event loop brings goes to the kernel together. */
  write(packet: Uint8Array): void {
    if (this.coalescer.isEmpty) process.nextTick(() => this.coalescer.flush());
    this.coalescer.add(packet);
  }

  close(): void {
    this.coalescer.flush();
    this.polling?.close();
    closeSync(this.fd);
  }

  private read(listener: DeviceListener): void {
    const { libc, buffer } = this;
    const packets: Uint8Array[] = [];
    while (packets.length < BATCH) {
      const length = libc.read(this.fd, buffer, buffer.length);
      if (length < 0) break;
      packets.push(...split(buffer.subarray(0, length), this.fitting));
    }
    if (packets.length > 0) listener.received(packets);
    else if (!libc.wouldBlock()) listener.gone(libc.error().text);
  }
}

function openClone(): number {
  try {
    return openSync(CLONE_DEVICE, constants.O_RDWR | constants.O_NONBLOCK);
  } catch (error) {
    const remedy = codeOf(error) === 'ENOENT' ? '; try `modprobe tun`, or give the container that device' : '';
    throw new Failure(`cannot open ${CLONE_DEVICE}: ${causeOf(error)}${remedy}`);
  }
}
