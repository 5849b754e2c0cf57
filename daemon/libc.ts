/** The few system calls that Node.js lacks, through koffi. That package is optional, and loaded only for these. */
import { constants } from 'node:os';
import { getSystemErrorMap } from 'node:util';
import { causeOf, Failure } from '../src/base/errors.ts';

export type Libc = Awaited<ReturnType<typeof bind>>;

async function bind() {
  const { default: koffi } = await import('koffi');
  const libc = koffi.load(null);
  const func = <F>(prototype: string) => libc.func(prototype) as F;
  type Transfer = (fd: number, bytes: Uint8Array, length: number) => number;
  function glibcMalloc() {
    try {
      const set = func<(parameter: number, value: number) => number>('int mallopt(int, int)');
      return { set, trim: func<(pad: number) => number>('int malloc_trim(size_t)') };
    } catch {
      return undefined;
    }
  }
  return {
    /** Other C libraries lack these. */
    malloc: glibcMalloc(),
    read: func<Transfer>('long read(int, void *, size_t)'),
    write: func<Transfer>('long write(int, void *, size_t)'),
    ioctl: func<(fd: number, request: number, argument: Uint8Array) => number>('int ioctl(int, unsigned long, void *)'),
    ioctlWith: func<(fd: number, request: number, value: number) => number>('int ioctl(int, unsigned long, long)'),
    setsockopt: func<(fd: number, level: number, name: number, value: ArrayBufferView, length: number) => number>(
      'int setsockopt(int, int, int, void *, unsigned int)',
    ),
    socket: func<(domain: number, kind: number, protocol: number) => number>('int socket(int, int, int)'),
    bind: func<Transfer>('int bind(int, void *, unsigned int)'),
    getsockname: func<(fd: number, name: Uint8Array, length: Int32Array) => number>(
      'int getsockname(int, void *, void *)',
    ),
    sendto: func<(fd: number, bytes: Uint8Array, length: number, flags: 0, to: Uint8Array, toLength: number) => number>(
      'long sendto(int, void *, size_t, int, void *, unsigned int)',
    ),
    recvmsg: func<(fd: number, header: Uint8Array, flags: 0) => number>('long recvmsg(int, void *, int)'),
    close: func<(fd: number) => number>('int close(int)'),
    wordBytes: koffi.sizeof('void *'),
    addressOf: (memory: Uint8Array): bigint => koffi.address(memory),
    wouldBlock: (): boolean => koffi.errno() === constants.errno.EAGAIN,
    indexOfDevice: func<(name: string) => number>('unsigned int if_nametoindex(const char *)'),
    /** Why the last call failed. */
    error(): { code: string; text: string } {
      const [code, text] = getSystemErrorMap().get(-koffi.errno()) ?? ['UNKNOWN', `error ${koffi.errno()}`];
      return { code, text };
    },
    /**
     * Whoever gets the handle must keep it, or the polling stops without a word.
     *
     * koffi calls its callback outside any callback scope of Node.js. An exception there can be lost, and from Node.js
     * 26.4 on, the ticks and promises that it queues wait for the next timer. So `readable` runs as an immediate, later
     * in the same turn of the event loop.
     */
    poll(fd: number, readable: () => void): { close(): void } {
      let pending: NodeJS.Immediate | undefined;
      const handle = koffi.node.poll(fd, { readable: true }, () => {
        clearImmediate(pending);
        pending = setImmediate(readable);
      });
      return {
        close() {
          clearImmediate(pending);
          handle.close();
        },
      };
    },
  };
}

let loading: Promise<Libc> | undefined;

/** `purpose` is for the error, if it cannot be had. */
export async function loadLibc(purpose: string): Promise<Libc> {
  if (process.platform !== 'linux') throw new Failure(`${purpose} needs Linux`);
  loading ??= bind();
  return loading.catch((error) => {
    throw new Failure(`${purpose} needs the optional package koffi (\`npm install koffi\`): ${causeOf(error)}`);
  });
}
