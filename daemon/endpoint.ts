/** UDP endpoints and peers, as people write them. */
import { isIP, SocketAddress } from 'node:net';
import { type Address, formatAddress } from '../src/base/address.ts';
import { address, scalar, whole } from '../src/base/input/schema.ts';
import { AODV_PORT } from '../src/core/wire/messages.ts';
import { LOOPBACK } from '../src/runtime/udp.ts';

export interface Endpoint {
  readonly host: string;
  readonly port: number;
}

export interface Peer {
  readonly address: Address;
  /** None if it is to be learnt, as behind a NAT. Its host may be a name. */
  readonly endpoint?: Endpoint;
}

export const ANY_HOST = '0.0.0.0';

/** Spelt as a socket spells a datagram's source, by which a peer is known. */
function canonicalIpv6(host: string): string | undefined {
  if (isIP(host) !== 6) return undefined;
  return host.replace(/^[^%]+/, (address) => new SocketAddress({ address, family: 'ipv6' }).address);
}

/** The resolver would read `6542`, `10.1` or `010.0.0.1` as some address, and not the one that was meant. */
function nameOrIpv4(host: string | undefined): string | undefined {
  return host && (isIP(host) || !/(^|\.)(\d+|0x[\da-f]*)\.?$/i.test(host)) ? host.toLowerCase() : undefined;
}

function parseEndpoint(value: string, lowestPort: number): Endpoint | undefined {
  const [, bracketed, plain, digits = AODV_PORT] = /^(?:\[([^\]]+)\]|([\w.-]+))(?::(\d+))?$/.exec(value) ?? [];
  const host = bracketed ? canonicalIpv6(bracketed) : nameOrIpv4(plain);
  const port = whole(lowestPort, 65_535).safeParse(digits).data;
  return host === undefined || port === undefined ? undefined : { host, port };
}

export const localEndpoint = scalar('an IP address and a port, such as 0.0.0.0:654', (value) => {
  const endpoint = parseEndpoint(value.replace(/^localhost\b/i, LOOPBACK).replace(/^:/, `${ANY_HOST}:`), 0);
  return endpoint && isIP(endpoint.host) ? endpoint : undefined;
});

export const peer = scalar('ADDRESS=HOST:PORT, such as 10.77.0.2=example.org:654', (value): Peer | undefined => {
  const [dotted, remote, ...more] = value.split(/\s*=\s*/);
  const own = address.safeParse(dotted).data;
  if (!own || more.length > 0) return undefined;
  if (remote === undefined) return { address: own };
  const endpoint = parseEndpoint(remote, 1);
  return endpoint && ![ANY_HOST, '::'].includes(endpoint.host) ? { address: own, endpoint } : undefined;
});

export function formatEndpoint({ host, port }: Endpoint): string {
  const bare = host.replace(/^::ffff:(?=\d+\.)/, '');
  return bare.includes(':') ? `[${bare}]:${port}` : `${bare}:${port}`;
}

export function formatPeer({ address, endpoint }: Peer): string {
  return endpoint ? `${formatAddress(address)}=${formatEndpoint(endpoint)}` : formatAddress(address);
}

export function sameEndpoint(a: Endpoint | undefined, b: Endpoint | undefined): boolean {
  return a?.host === b?.host && a?.port === b?.port;
}
