/** A TUN device of Linux: the kernel hands it the IP packets for the mesh, and takes those that arrive. */
import { closeSync, constants, openSync } from 'node:fs';
import { causeOf, codeOf, Failure } from '../../src/input/errors.ts';
import { type Libc, loadLibc } from '../libc.ts';

const CLONE_DEVICE = '/dev/net/tun';
const TUNSETIFF = 0x400454ca;
/** IFF_TUN and IFF_NO_PI: bare IP packets. */
const FLAGS = 0x1001;
const [IFREQ_BYTES, NAME_BYTES] = [40, 16];
const LARGEST_PACKET_BYTES = 65_535;
/** Read in one turn of the event loop, so that a busy program cannot starve the link. */
const BATCH = 64;

export interface DeviceListener {
  received(packets: Uint8Array[]): void;
  /** Someone has deleted the device. */
  gone(cause: string): void;
}

export class TunDevice {
  private readonly buffer = Buffer.allocUnsafeSlow(LARGEST_PACKET_BYTES);
  private polling: { close(): void } | undefined;

  private constructor(
    private readonly libc: Libc,
    private readonly fd: number,
  ) {}

  /** Makes the device, or takes over one that was made for this user. */
  static async open(name: string): Promise<TunDevice> {
    const libc = await loadLibc('--tun');
    const fd = openClone();
    const request = Buffer.alloc(IFREQ_BYTES);
    request.write(name);
    new Uint16Array(request.buffer, NAME_BYTES)[0] = FLAGS;
    if (libc.ioctl(fd, TUNSETIFF, request) === 0) return new TunDevice(libc, fd);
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
    this.polling = this.libc.poll(this.fd, () => {
      const packets: Uint8Array[] = [];
      for (let packet = this.read(); packet; packet = packets.length < BATCH ? this.read() : undefined)
        packets.push(packet);
      const error = packets.length === 0 ? this.libc.error() : undefined;
      if (!error) listener.received(packets);
      else if (error.code !== 'EAGAIN') listener.gone(error.text);
    });
  }

  /** Returns whether the kernel took it. */
  write(packet: Uint8Array): boolean {
    return this.libc.write(this.fd, packet, packet.length) === packet.length;
  }

  close(): void {
    this.polling?.close();
    closeSync(this.fd);
  }

  private read(): Uint8Array | undefined {
    const length = this.libc.read(this.fd, this.buffer, this.buffer.length);
    return length > 0 ? Buffer.from(this.buffer.subarray(0, length)) : undefined;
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
