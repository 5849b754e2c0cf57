/** The interface that Linux's UDP socket and that of Node.js share. */
import type { Endpoint } from '../../endpoint.ts';

/** Where a datagram goes. The host is an IP address. */
export interface UdpTarget extends Endpoint {
  readonly ttl: number;
  /** Through `--interface`, whatever the kernel's routes say. */
  readonly isLocal: boolean;
}

export interface Datagrams {
  readonly port: number;
  send(bytes: Uint8Array, target: UdpTarget, failed: (cause: string) => void): void;
  close(): void;
}

export interface DatagramListener {
  received(bytes: Uint8Array, host: string, port: number): void;
  warn(cause: string): void;
}
