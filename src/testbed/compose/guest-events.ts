/** A guest reports no events. What it does with a packet is inferred from who has that packet next. */
import type { Address } from '../../base/address.ts';
import { Cache } from '../../base/cache.ts';
import { keyOfPacket, type PacketName } from '../../core/events.ts';
import type { NodeEvent } from '../../runtime/node/events.ts';
import type { LiveConductor } from '../live/conductor.ts';
import { indexOf } from '../scenario/plan.ts';

/** A packet that nobody has had for this long, beyond the links' delay, has vanished in the guest. */
const PATIENCE_MS = 750;
const HISTORY = { packets: 20_000, lifetimeMs: 10_000 };

/** A node had the packet at that time. */
interface Sighting {
  readonly at: number;
  readonly node: Address;
}

/** A node sent the packet to a guest. */
interface Handover extends Sighting {
  readonly event: Extract<NodeEvent, { type: 'transmit' }>;
}

interface History {
  readonly packet: PacketName;
  readonly sightings: Sighting[];
  /** Those that are not yet accounted for. */
  readonly handovers: Set<Handover>;
}

export class GuestEvents {
  private readonly histories: Cache<string, History>;

  constructor(private readonly conductor: LiveConductor) {
    this.histories = new Cache(conductor.scheduler, HISTORY.packets, HISTORY.lifetimeMs);
  }

  /** Takes the daemons' events, which can arrive out of order. */
  record(at: number, node: Address, event: NodeEvent): void {
    if (!('packet' in event) || !event.packet) return;
    const { conductor, histories } = this;
    const { topology, scheduler } = conductor;
    const key = keyOfPacket(event.packet);
    const history =
      histories.get(key) ?? histories.set(key, { packet: event.packet, sightings: [], handovers: new Set() });
    history.sightings.push({ at, node });

    if (event.type === 'transmit' && topology.nodes[indexOf(event.to)]?.attack?.guest) {
      const link = topology.link(indexOf(node), indexOf(event.to));
      const handover = { at, node, event };
      if (link) history.handovers.add(handover);
      const waitMs = PATIENCE_MS + 2 * (link ? link.delayMs + link.jitterMs : 0);
      conductor.atPresent(() => scheduler.after(waitMs, () => this.settle(history, handover)));
    }
    // The view draws a packet's way as it arrives, so a plain case is settled at once.
    for (const handover of history.handovers) {
      const next = nextHolder(history, handover);
      if (next && topology.link(indexOf(handover.event.to), indexOf(next.node))) this.settle(history, handover);
    }
  }

  private settle(history: History, handover: Handover): void {
    if (!history.handovers.delete(handover)) return;
    const { conductor } = this;
    const { at, event } = handover;
    const next = nextHolder(history, handover);
    if (next) conductor.record((at + next.at) / 2, event.to, { ...event, to: next.node });
    else
      conductor.record(conductor.scheduler.now, event.to, {
        type: 'dropped',
        packet: history.packet,
        reason: 'attacker',
      });
  }
}

/** Nobody if the next to have the packet is one that sends it again. */
function nextHolder({ packet, sightings }: History, handover: Handover): Sighting | undefined {
  const [next] = sightings.filter(({ at }) => at > handover.at).sort((a, b) => a.at - b.at);
  return next?.node === handover.node || next?.node === packet.source ? undefined : next;
}
