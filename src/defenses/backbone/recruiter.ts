/** Section III.B: a member chooses new members among its neighbours, by their MTV, power and location. */
import { formatAddress } from '../../base/address.ts';
import { LOWEST_LEVEL, THRESHOLD } from './constants.ts';
import type { BackboneContext } from './context.ts';
import type { BackboneRole } from './events.ts';
import { type Chain, fromByte, ROLES, toByte } from './messages.ts';
import { type HeardNeighbor, metresBetween, placeOf } from './neighborhood.ts';
import { PiggybackQueue } from './piggyback-queue.ts';
import { extendChain } from './signatures.ts';

/** This far away, a candidate loses as much as by an empty battery. */
const FAR_METRES = 250;

export interface Candidate extends HeardNeighbor {
  readonly mtv: number;
}

export class Recruiter {
  readonly appointments = new PiggybackQueue<Chain>();

  constructor(private readonly context: BackboneContext) {}

  /** Employs the fit neighbour with the highest merit, unless it is still announcing its last choice. */
  employ(role: BackboneRole, chain: Chain, merit: (candidate: Candidate) => number | undefined): void {
    if (!this.appointments.isEmpty || chain.links.length + 1 >= LOWEST_LEVEL) return;
    const [best] = this.candidates(role, chain)
      .map((candidate) => ({ ...candidate, score: merit(candidate) ?? -Infinity }))
      .filter(({ score }) => score > -Infinity)
      .sort((a, b) => b.score - a.score);
    if (!best) return;
    const link = { member: best.address, role: ROLES.indexOf(role), mtv: toByte(best.mtv) };
    this.appointments.add(extendChain(this.context.verifier.key, chain, link));
    const text = `employs ${formatAddress(best.address)} as a ${role.toUpperCase()}`;
    this.context.node.emit({ type: 'note', step: 'employ', text, path: [best.address] });
  }

  /** For a BBN or a vice: the most trusted, the most powerful and the closest. */
  readonly asHead = ({ mtv, status }: Candidate): number =>
    mtv + fromByte(status.battery) - (metresBetween(placeOf(this.context.node), status.place) ?? 0) / FAR_METRES;

  /** A CBBN can rise, or a small cluster would have nobody left to lead it. */
  private candidates(role: BackboneRole, chain: Chain): Candidate[] {
    const { neighborhood, monitor, suspects } = this.context;
    return neighborhood.all().flatMap((neighbor) => {
      const { address, status } = neighbor;
      const mtv = monitor.mtvOf(address) ?? 0;
      const isFit =
        mtv > THRESHOLD.promotion &&
        fromByte(status.battery) > THRESHOLD.lowBattery &&
        mayRise(ROLES[status.role], role) &&
        !chain.links.some(({ member }) => member === address) &&
        !suspects.isSuspected(address);
      return isFit ? [{ ...neighbor, mtv }] : [];
    });
  }
}

export function mayRise(from: BackboneRole | undefined, to: BackboneRole): boolean {
  return from === 'regular' || (from === 'cbbn' && to !== 'cbbn');
}
