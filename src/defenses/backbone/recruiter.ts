/** Section III.B: a member chooses new members among its neighbours, by their MTV, power and location. */

import { formatAddress } from '../../base/address.ts';
import type { Node } from '../../core/plugin.ts';
import type { ChainVerifier } from './chain-verifier.ts';
import { LOWEST_LEVEL, THRESHOLD } from './constants.ts';
import type { BackboneRole } from './events.ts';
import { type Chain, fromByte, ROLES, toByte } from './messages.ts';
import type { Monitor } from './monitor.ts';
import { type HeardNeighbor, metresBetween, type Neighborhood, placeOf } from './neighborhood.ts';
import { PiggybackQueue } from './piggyback-queue.ts';
import { extendChain } from './signatures.ts';
import type { SuspiciousNodeList } from './suspects.ts';

/** This far away, a candidate loses as much as by an empty battery. */
const FAR_METRES = 250;

export interface Candidate extends HeardNeighbor {
  readonly mtv: number;
}

export class Recruiter {
  readonly appointments = new PiggybackQueue<Chain>();

  constructor(
    private readonly node: Node,
    private readonly verifier: ChainVerifier,
    private readonly neighborhood: Neighborhood,
    private readonly monitor: Monitor,
    private readonly suspects: SuspiciousNodeList,
  ) {}

  /** Employs the fit neighbour with the highest merit, unless it is still announcing its last choice. */
  employ(role: BackboneRole, chain: Chain, merit: (candidate: Candidate) => number | undefined): void {
    if (!this.appointments.isEmpty || chain.links.length + 1 >= LOWEST_LEVEL) return;
    const [best] = this.candidates(role, chain)
      .map((candidate) => ({ ...candidate, score: merit(candidate) ?? -Infinity }))
      .filter(({ score }) => score > -Infinity)
      .sort((a, b) => b.score - a.score);
    if (!best) return;
    const link = { member: best.address, role: ROLES.indexOf(role), mtv: toByte(best.mtv) };
    this.appointments.add(extendChain(this.verifier.key, chain, link));
    const text = `employs ${formatAddress(best.address)} as a ${role.toUpperCase()}`;
    this.node.emit({ type: 'note', step: 'employ', text, path: [best.address] });
  }

  /** For a BBN or a vice: the most trusted, the most powerful and the closest. */
  readonly asHead = ({ mtv, status }: Candidate): number =>
    mtv + fromByte(status.battery) - (metresBetween(placeOf(this.node), status.place) ?? 0) / FAR_METRES;

  /** A CBBN can rise, or a small cluster would have nobody left to lead it. */
  private candidates(role: BackboneRole, chain: Chain): Candidate[] {
    return this.neighborhood.all().flatMap((neighbor) => {
      const { address, status } = neighbor;
      const mtv = this.monitor.mtvOf(address) ?? 0;
      const isFit =
        mtv > THRESHOLD.promotion &&
        fromByte(status.battery) > THRESHOLD.lowBattery &&
        mayRise(ROLES[status.role], role) &&
        !chain.links.some(({ member }) => member === address) &&
        !this.suspects.isSuspected(address);
      return isFit ? [{ ...neighbor, mtv }] : [];
    });
  }
}

export function mayRise(from: BackboneRole | undefined, to: BackboneRole): boolean {
  return from === 'regular' || (from === 'cbbn' && to !== 'cbbn');
}
