/** The rules of `--forward` and `--expose`, and their words in the log. */
import { isIP } from 'node:net';
import { type Address, formatAddress } from '../../src/base/address.ts';
import { address, scalar, whole } from '../../src/base/input/schema.ts';
import { LOOPBACK } from '../../src/runtime/udp.ts';
import { type Endpoint, formatEndpoint } from '../endpoint.ts';
import type { CloseCause } from './stream.ts';

export type Transport = 'tcp' | 'udp';

export interface Forward {
  readonly transport: Transport;
  readonly local: Endpoint;
  readonly peer: Address;
  readonly port: number;
}

export interface Exposure {
  readonly transport: Transport;
  readonly port: number;
  readonly local: Endpoint;
  /** The nodes that may use it. Without this, every node may. */
  readonly only?: readonly Address[];
}

const portNumber = whole(1, 65_535);

/** `PORT`, or `HOST:PORT` with an IP address or `localhost`. */
function parseLocal(text: string): Endpoint | undefined {
  const [, bracketed, plain = LOOPBACK, digits] = /^(?:\[([^\]]+)\]:|([^:]+):)?(\d+)$/.exec(text) ?? [];
  const [host, port] = [bracketed ?? (plain === 'localhost' ? LOOPBACK : plain), portNumber.safeParse(digits).data];
  return port && isIP(host) === (bracketed ? 6 : 4) ? { host, port } : undefined;
}

function split(text: string, rest: RegExp): [Transport | undefined, ...(string | undefined)[]] {
  const [, transport, ...parts] = new RegExp(`^(tcp|udp):${rest.source}$`, 'i').exec(text) ?? [];
  return [transport?.toLowerCase() as Transport | undefined, ...parts.map((part) => part?.trim())];
}

export const forwardRule = scalar(
  'tcp: or udp:, then [IP:]PORT=ADDRESS:PORT, such as tcp:2222=10.77.0.3:22',
  (text): Forward | undefined => {
    const [transport, here = '', dotted, digits] = split(text, /([^=]+)=([^:]+):(\d+)/);
    const [local, peer, port] = [parseLocal(here), address.safeParse(dotted).data, portNumber.safeParse(digits).data];
    return transport && local && peer && port ? { transport, local, peer, port } : undefined;
  },
);

export const exposeRule = scalar(
  'tcp: or udp:, then PORT[=IP:PORT][@ADDRESS,…], such as tcp:22 or tcp:80=127.0.0.1:8080@10.77.0.1',
  (text): Exposure | undefined => {
    const [transport, digits = '', target = digits, allowed] = split(text, /(\d+)\s*(?:=([^@]+))?(?:@(.+))?/);
    const [port, local] = [portNumber.safeParse(digits).data, parseLocal(target)];
    if (!transport || !port || !local) return undefined;
    if (allowed === undefined) return { transport, port, local };
    const only = allowed.split(',').map((dotted) => address.safeParse(dotted).data);
    return only.every((node) => node !== undefined) ? { transport, port, local, only } : undefined;
  },
);

export function formatForward({ transport, local, peer, port }: Forward): string {
  return `${transport.toUpperCase()} ${formatEndpoint(local)} to ${formatAddress(peer)}:${port}`;
}

/** Where that node's traffic for that port goes, if anywhere. */
export function targetOf(rules: readonly Exposure[], transport: Transport, port: number, peer: Address) {
  return rules.find((rule) => rule.transport === transport && rule.port === port && (rule.only?.includes(peer) ?? true))
    ?.local;
}

/** Why a connection or a flow was not carried, in words for the log. */
export const CAUSES: Record<CloseCause, string> = {
  aborted: 'the other end broke it off',
  notExposed: 'that node does not expose the port to this one; it needs --expose',
  refused: 'the port is exposed, but nothing there takes it',
  busy: 'that node has too many connections',
  unknown: 'that node knows nothing of it, and may have restarted',
  timedOut: 'that node gave up waiting',
  unreachable: 'no route to that node was found',
  silent: 'no answer came in time',
};
