/**
 * Tells programs of a destination that cannot be found. A search may go on for half a minute, so this does not wait for
 * its end: the packets stay in the router's queue, and may still arrive.
 */
import type { Address } from '../../src/base/address.ts';
import { Cache, type Clock } from '../../src/base/cache.ts';
import { TokenBucket } from '../../src/base/token-bucket.ts';
import { hostUnreachable, type IpHeader } from '../../src/core/wire/ip.ts';
import type { NodeEvent } from '../../src/runtime/node/events.ts';

/** AODV's rings and its first search of the whole network take 4.7 s. */
export const UNREACHABLE_AFTER_MS = 5000;
/** After this long without a packet, a destination is waited for anew. */
const MEMORY_MS = 30_000;
const [MAX_DESTINATIONS, MAX_ERRORS_EACH] = [1024, 16];
const ERRORS_PER_SECOND = 100;

interface Silence {
  readonly since: number;
  readonly errors: Uint8Array[];
}

export class Unreachable {
  /** The destinations for which a packet is waiting, and to which none has been sent since. */
  private readonly silent: Cache<Address, Silence>;
  private readonly allowance: TokenBucket;
  private lastLeft: number | undefined;

  constructor(
    private readonly node: Clock & { readonly address: Address },
    private readonly tell: (error: Uint8Array) => void,
  ) {
    this.silent = new Cache(node, MAX_DESTINATIONS, MEMORY_MS);
    this.allowance = new TokenBucket(node, ERRORS_PER_SECOND);
  }

  observe(event: NodeEvent): void {
    if (event.type !== 'transmit' || event.packet?.source !== this.node.address) return;
    this.lastLeft = event.packet.id;
    this.silent.delete(event.packet.destination);
  }

  /** The router has been handed this packet, under this id. */
  sent(id: number, packet: Uint8Array, header: IpHeader): void {
    if (id === this.lastLeft) return;
    const { destination } = header;
    const silence = this.silent.set(destination, this.silent.get(destination) ?? { since: this.node.now, errors: [] });
    const error = silence.errors.length < MAX_ERRORS_EACH && hostUnreachable(packet, header);
    if (error) silence.errors.push(error);
  }

  /** To be called several times a second. */
  check(): void {
    for (const { since, errors } of this.silent.values())
      if (since <= this.node.now - UNREACHABLE_AFTER_MS) for (const error of errors.splice(0)) this.refuse(error);
  }

  refuse(error: Uint8Array | undefined): void {
    if (error && this.allowance.take()) this.tell(error);
  }
}
