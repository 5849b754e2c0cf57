/** Follows each packet to its one fate: delivered, dropped for a reason, or still on its way. */
import type { DropReason, PacketName } from '../../core/events.ts';
import type { Result } from './result.ts';

/** A dropped packet can still arrive, as a resent copy. After this long its fate is final, and it is forgotten. */
const FINAL_AFTER_MS = 120_000;

export interface Tracked {
  readonly flow: number;
  readonly size: number;
  readonly sentAt: number;
  seenAt: number;
  state: 'moving' | 'queued' | DropReason;
}

/** An id has 32 bits, and the addresses of a test network differ only in their last 16. */
export const keyOf = ({ source, id }: PacketName): number => (source % 65_536) * 2 ** 32 + id;

/** How a host accounts for a packet that was sent on and never heard of again. */
export interface Vanishing {
  readonly afterMs: number;
  readonly reason: DropReason;
}

export class Fates {
  private readonly open = new Map<number, Tracked>();
  private readonly final: Result['dropped'] = { attacker: 0, link: 0 };
  private sweepAt = FINAL_AFTER_MS;

  constructor(private readonly vanishing?: Vanishing) {}

  add(at: number, packet: PacketName, size: number, flow: number): void {
    this.open.set(keyOf(packet), { flow, size, sentAt: at, seenAt: at, state: 'moving' });
    if (at < this.sweepAt) return;
    this.sweepAt = at + FINAL_AFTER_MS;
    for (const [key, tracked] of this.open) {
      const reason = tracked.seenAt < at - FINAL_AFTER_MS ? this.reasonFor(tracked, at) : undefined;
      if (!reason) continue;
      this.final[reason] = (this.final[reason] ?? 0) + 1;
      this.open.delete(key);
    }
  }

  /** Events of different processes can arrive out of order; the latest by the clock counts. */
  update(at: number, packet: PacketName, state: Tracked['state']): void {
    const tracked = this.open.get(keyOf(packet));
    if (!tracked || (at < tracked.seenAt && (state === 'moving' || state === 'queued'))) return;
    tracked.seenAt = Math.max(at, tracked.seenAt);
    tracked.state = state;
  }

  get(packet: PacketName): Tracked | undefined {
    return this.open.get(keyOf(packet));
  }

  delivered(packet: PacketName): void {
    this.open.delete(keyOf(packet));
  }

  tally(now: number): Pick<Result, 'inFlight' | 'dropped'> {
    const dropped = { ...this.final };
    let inFlight = 0;
    for (const tracked of this.open.values()) {
      const reason = this.reasonFor(tracked, now);
      if (reason) dropped[reason] = (dropped[reason] ?? 0) + 1;
      else inFlight++;
    }
    return { inFlight, dropped };
  }

  private reasonFor({ state, seenAt }: Tracked, now: number): DropReason | undefined {
    if (state === 'queued') return undefined;
    if (state !== 'moving') return state;
    return this.vanishing && now - seenAt > this.vanishing.afterMs ? this.vanishing.reason : undefined;
  }
}
