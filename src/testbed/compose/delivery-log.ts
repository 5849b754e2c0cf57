/** A line of delivery figures every few seconds. */
import { percent } from '../../base/formatting.ts';
import { keyOfPacket, type PacketName } from '../../core/events.ts';
import type { NodeEvent } from '../../runtime/node/events.ts';

/** A packet has at least this long to arrive before it is reported on. */
const PATIENCE_MS = 1000;

interface PacketOutcome {
  readonly sentAt: number;
  arrival?: { readonly delayMs: number; readonly hops: number };
  swallowedBy?: string;
}

export class DeliveryLog {
  /** The packets sent since the last line. */
  private readonly outcomes = new Map<string, PacketOutcome>();

  sent(at: number, packet: PacketName): void {
    this.outcomes.set(keyOfPacket(packet), { sentAt: at });
  }

  record(at: number, node: string, event: NodeEvent): void {
    const outcome =
      event.type === 'delivered' || event.type === 'dropped' ? this.outcomes.get(keyOfPacket(event.packet)) : undefined;
    if (outcome && event.type === 'delivered') outcome.arrival ??= { delayMs: at - outcome.sentAt, hops: event.hops };
    if (outcome && event.type === 'dropped' && event.reason === 'attacker') outcome.swallowedBy = node;
  }

  /** Reports each packet once. */
  line(now: number): string {
    const due = [...this.outcomes].filter(([, { sentAt }]) => sentAt < now - PATIENCE_MS);
    for (const [key] of due) this.outcomes.delete(key);
    if (due.length === 0) return 'no traffic';
    const arrivals = due.flatMap(([, { arrival }]) => arrival ?? []);
    const swallowers = due.flatMap(([, { arrival, swallowedBy }]) => (arrival ? [] : (swallowedBy ?? [])));
    const mean = (key: 'hops' | 'delayMs') =>
      (arrivals.reduce((sum, arrival) => sum + arrival[key], 0) / arrivals.length).toFixed(1);
    return [
      `${percent(arrivals.length / due.length).padStart(7)} delivered (${arrivals.length} of ${due.length})`,
      arrivals.length > 0 && `${mean('hops')} hops, ${mean('delayMs')} ms`,
      swallowers.length > 0 && `${[...new Set(swallowers)].join(' and ')} swallowed ${swallowers.length}`,
    ]
      .filter(Boolean)
      .join(', ');
  }
}
