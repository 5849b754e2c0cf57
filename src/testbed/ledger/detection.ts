/** What the attackers did, and whom the defense blocked. */
import type { PacketName } from '../../core/events.ts';
import { isHostile } from '../../runtime/node/choices.ts';
import type { PlannedNode } from '../scenario/plan.ts';
import { Histogram } from './histogram.ts';
import { keyOf } from './packet-fates.ts';
import { type Result, ratio, round } from './result.ts';

/** An attacker's latest packets are remembered, so that one that it queues and then relays counts once. */
const MAX_REMEMBERED = 1024;

class AttackerRecord {
  attracted = 0;
  dropped = 0;
  firstMisdeedAt = Infinity;
  readonly handled = new Set<number>();
}

/** Nodes are known here by their names. Events of different processes can arrive out of order. */
export class DetectionStats {
  private readonly blockedAt = new Map<string, number>();
  private readonly conduct = new Map<string, AttackerRecord>();

  blocked(at: number, { name }: PlannedNode): void {
    this.blockedAt.set(name, Math.min(at, this.blockedAt.get(name) ?? at));
  }

  misdeed(at: number, attacker: PlannedNode): void {
    const conduct = this.conductOf(attacker);
    conduct.firstMisdeedAt = Math.min(at, conduct.firstMisdeedAt);
  }

  /** The attacker queued, sent on or lost a packet, so it had it. */
  handled(attacker: PlannedNode, packet: PacketName): void {
    const conduct = this.conductOf(attacker);
    const { handled } = conduct;
    const isOwn = packet.source === attacker.address || packet.destination === attacker.address;
    if (isOwn || handled.has(keyOf(packet))) return;
    conduct.attracted++;
    if (handled.add(keyOf(packet)).size > MAX_REMEMBERED) handled.delete(handled.values().next().value as number);
  }

  /** A copy that is sent again and swallowed again counts again. */
  swallowed(at: number, attacker: PlannedNode, packet: PacketName): void {
    const conduct = this.conductOf(attacker);
    this.handled(attacker, packet);
    conduct.handled.delete(keyOf(packet));
    conduct.dropped++;
    this.misdeed(at, attacker);
  }

  tally(nodes: readonly PlannedNode[]): Pick<Result, 'blocked' | 'attackers' | 'detection'> {
    const attackers = nodes.filter(isAttacker);
    const caught = attackers.filter(({ name }) => this.blockedAt.has(name));
    const wronged = this.blockedAt.size - caught.length;
    const honest = nodes.filter(({ bystander }) => !bystander).length - attackers.length;
    const times = new Histogram();
    for (const node of caught) {
      const ms = (this.blockedAt.get(node.name) as number) - this.conductOf(node).firstMisdeedAt;
      if (ms >= 0) times.add(ms);
    }
    return {
      blocked: [...this.blockedAt].map(([node, at]) => ({
        node,
        at: round(at / 1000, 3),
        attacker: caught.some(({ name }) => name === node),
      })),
      attackers: attackers.map((node) => {
        const { attracted, dropped } = this.conductOf(node);
        return { node: node.name, attack: node.attack?.name ?? '', attracted, dropped };
      }),
      detection: {
        truePositives: caught.length,
        falsePositives: wronged,
        truePositiveRate: round(ratio(caught.length, attackers.length), 4),
        falsePositiveRate: round(ratio(wronged, honest), 4),
        timeToBlockMs: { ...times.summary(), count: times.count },
      },
    };
  }

  private conductOf({ name }: PlannedNode): AttackerRecord {
    if (!this.conduct.has(name)) this.conduct.set(name, new AttackerRecord());
    return this.conduct.get(name) as AttackerRecord;
  }
}

export function isAttacker({ attack }: PlannedNode): boolean {
  return isHostile(attack);
}
