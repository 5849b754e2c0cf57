/** The events that only the backbone reports, and their wording. */
import { type Address, formatAddress } from '../../base/address.ts';

const ROLE_NAMES = {
  regular: 'a regular node',
  cbbn: 'a capable backbone node',
  vbbn: 'the vice backbone node',
  bbn: 'the backbone node',
  seed: 'the seed',
  sleeping: 'the sleeping seed',
};

/** A seed is `sleeping` while a BBN does its work. */
export type BackboneRole = keyof typeof ROLE_NAMES;

type BackboneEvent =
  /** Its role or cluster has changed. A node starts as `regular`, in no cluster. Only one on duty has a level and trust. */
  | { type: 'role'; role: BackboneRole; cluster?: number; level?: number; trust?: number; reason: string }
  /** All whom it now monitors, in place of its last report. `mtv` is from 0 to 1, and absent without evidence. */
  | { type: 'monitoring'; watched: readonly { neighbor: Address; mtv?: number }[] }
  | { type: 'joined'; assigned: Address }
  /** It has made or learnt of an accusation. `trust` is that of all the suspect's accusers together. */
  | { type: 'accused'; suspect: Address; by: Address; mtv: number; trust: number };

declare module '../../core/events.ts' {
  interface DefenseEvents {
    backbone: BackboneEvent;
  }
}

export function describeBackboneEvent(event: BackboneEvent, name: (address: Address) => string): string {
  switch (event.type) {
    case 'role': {
      const cluster = event.cluster === undefined ? '' : ` in cluster ${event.cluster}`;
      const rank = event.trust === undefined ? '' : `, level ${event.level}, trust ${event.trust.toFixed(2)}`;
      return `is ${ROLE_NAMES[event.role]}${cluster}${rank}: ${event.reason}`;
    }
    case 'monitoring':
      return `monitors ${event.watched.map(({ neighbor, mtv }) => `${name(neighbor)} (${mtv ?? 'no evidence'})`).join(', ') || 'nobody'}`;
    case 'joined':
      return `is assigned the address ${formatAddress(event.assigned)}`;
    case 'accused':
      return `notes that ${name(event.by)} accuses ${name(event.suspect)}: trust value ${event.mtv.toFixed(2)}, accusers’ trust ${event.trust.toFixed(2)}`;
  }
}
