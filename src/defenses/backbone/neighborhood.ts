/** What the neighbours' HELLOs say of them. */
import type { Address } from '../../base/address.ts';
import { Cache } from '../../base/cache.ts';
import { MAX_NEIGHBORS } from '../../core/link/neighbors.ts';
import type { Node } from '../../core/plugin.ts';
import type { VerifiedMember } from './chain-verifier.ts';
import { ROUNDS, roundsMs } from './constants.ts';
import { type BackboneStatus, type Location, ROLES } from './messages.ts';

const MAX_UNCOVERED = 8;
/** The share of the counts of HELLOs that is kept from one round to the next. */
const HELLOS_KEPT = 0.8;

export interface HeardNeighbor {
  readonly address: Address;
  status: BackboneStatus;
  heardAt: number;
}

export class Neighborhood {
  /** When it is full, newcomers wait for a place. */
  private readonly neighbors = new Map<Address, HeardNeighbor>();
  private readonly members: Cache<Address, VerifiedMember>;
  /** How many of the neighbours' latest HELLOs were heard, and how many missed. */
  private readonly hellos = { heard: 1, missed: 0 };

  constructor(private readonly node: Node) {
    this.members = new Cache(node, MAX_NEIGHBORS, () => roundsMs(node, 3 * ROUNDS.chain));
  }

  heard(address: Address, status: BackboneStatus, standing: VerifiedMember | undefined): void {
    const { neighbors, node } = this;
    if (standing?.member === address) this.members.set(address, standing);
    const known = neighbors.get(address);
    this.hellos.heard++;
    if (known) {
      this.hellos.missed += Math.max(0, Math.round((node.now - known.heardAt) / roundsMs(node, 1)) - 1);
      known.status = status;
      known.heardAt = node.now;
    } else if (neighbors.size < MAX_NEIGHBORS) neighbors.set(address, { address, status, heardAt: node.now });
  }

  forget(address: Address): void {
    this.neighbors.delete(address);
  }

  round(): void {
    const since = this.node.now - roundsMs(this.node, ROUNDS.neighbor);
    for (const { address, heardAt } of this.neighbors.values()) {
      if (heardAt >= since) continue;
      this.forget(address);
      this.hellos.missed += ROUNDS.neighbor;
    }
    this.hellos.heard *= HELLOS_KEPT;
    this.hellos.missed *= HELLOS_KEPT;
  }

  /** The share of HELLOs that it misses: a measure of collisions and congestion that no one neighbour controls. */
  get helloLoss(): number {
    const { heard, missed } = this.hellos;
    return missed / (heard + missed);
  }

  get(address: Address): HeardNeighbor | undefined {
    return this.neighbors.get(address);
  }

  all(): HeardNeighbor[] {
    return [...this.neighbors.values()];
  }

  /** Present if the neighbour says that it is on duty, and has shown its chain. */
  memberOf({ address, status }: HeardNeighbor): VerifiedMember | undefined {
    const role = ROLES[status.role];
    return role === 'regular' || role === 'sleeping' ? undefined : this.members.get(address);
  }

  get hasMember(): boolean {
    return this.all().some((neighbor) => this.memberOf(neighbor));
  }

  get uncovered(): Address[] {
    const unmonitored = this.all().filter(({ status }) => !status.monitored);
    return unmonitored.slice(0, MAX_UNCOVERED).map(({ address }) => address);
  }
}

export function placeOf(node: Node): Location {
  const position = node.position();
  const [x, y] = position ?? [0, 0];
  return { located: position !== undefined, x: Math.round(x) & 0xffff, y: Math.round(y) & 0xffff };
}

export function metresBetween(a: Location, b: Location): number | undefined {
  const across = (from: number, to: number) => ((to - from) << 16) >> 16;
  return a.located && b.located ? Math.hypot(across(a.x, b.x), across(a.y, b.y)) : undefined;
}
