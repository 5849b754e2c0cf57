/** Section III.C: equation 4, and a BBN's pool. */
import type { Address } from '../../base/address.ts';
import { Cache } from '../../base/cache.ts';
import { below } from '../../base/random.ts';
import type { Node } from '../../core/plugin.ts';
import { MAX_SEEDS } from './constants.ts';
import type { Chain } from './messages.ts';

/** 10.128.0.0 */
const FIRST_ADDRESS = 0x0a800000;
const BASE_VALUE = 2 ** 16;
/** Each term draws on its own part of the pool: a seed that takes its cluster back cannot know what was given out. */
const TERM_SIZE = 1024;
const DRAWS = 32;

/** Equation 4. */
export function poolAddress(i: number, n: number): Address {
  return (FIRST_ADDRESS + i * BASE_VALUE + n) as Address;
}

export function isInPools(address: Address): boolean {
  return address >= FIRST_ADDRESS && address < poolAddress(MAX_SEEDS, 0);
}

export class Pool {
  /** By client: what this node gave out, or heard its BBN give out. */
  readonly leases: Cache<Address, Address>;

  constructor(
    private readonly node: Node,
    private readonly isVacant: (address: Address) => boolean,
  ) {
    this.leases = new Cache(node, TERM_SIZE);
  }

  /** A random free address, or nothing if the pool is nearly used up. */
  unused({ cluster, term }: Chain): Address | undefined {
    const used = new Set(this.leases.values());
    for (let draw = 0; draw < DRAWS; draw++) {
      const address = poolAddress(cluster, ((term * TERM_SIZE) % BASE_VALUE) + below(this.node.random, TERM_SIZE));
      if (!used.has(address) && this.isVacant(address)) return address;
    }
    return undefined;
  }

  leaseTo(client: Address, chain: Chain): Address | undefined {
    const address = this.leases.get(client) ?? this.unused(chain);
    return address && this.leases.set(client, address);
  }
}
