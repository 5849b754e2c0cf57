/** Adds up a run's events into its result. */
import type { Address } from '../../base/address.ts';
import type { PacketName } from '../../core/events.ts';
import { HEADER_BYTES } from '../../core/wire/messages.ts';
import { attacksAt } from '../../runtime/node/choices.ts';
import type { NodeEvent } from '../../runtime/node/events.ts';
import { indexOf, type Plan, type PlannedNode } from '../scenario/plan.ts';
import { DetectionStats } from './detection.ts';
import { Histogram } from './histogram.ts';
import { Fates, type Vanishing } from './packet-fates.ts';
import { type Result, ratio, round } from './result.ts';

export class Ledger {
  readonly totals = {
    sent: 0,
    delivered: 0,
    reachable: 0,
    bits: 0,
    hops: 0,
    duplicates: 0,
    malformed: 0,
    bytesOnAir: 0,
  };
  /** Told of each packet that counts, by the time at which it was sent. */
  readonly watchers = new Set<(sentAt: number, what: 'sent' | 'delivered') => void>();
  private readonly control = { packets: 0, bytes: 0, hellos: 0, helloBytes: 0 };
  private readonly flows: { sent: number; delivered: number }[];
  private readonly fates: Fates;
  private readonly delays = new Histogram();
  private readonly formations = new Histogram();
  private readonly suspects = new DetectionStats();

  /** `nodes` may grow while the network runs. */
  constructor(
    private readonly plan: Plan,
    private readonly nodes: readonly PlannedNode[],
    vanishing?: Vanishing,
  ) {
    this.flows = plan.flows.map(() => ({ sent: 0, delivered: 0 }));
    this.fates = new Fates(vanishing);
  }

  sent(at: number, packet: PacketName, size: number, flow: number, reachable: boolean): void {
    this.fates.add(at, packet, size, flow);
    this.totals.sent++;
    for (const watcher of this.watchers) watcher(at, 'sent');
    if (reachable) this.totals.reachable++;
    (this.flows[flow] as { sent: number }).sent++;
  }

  record(at: number, address: Address, event: NodeEvent): void {
    const node = this.nodes[indexOf(address)];
    if (!node) {
      // The medium has lost a frame whose sender's address was forged.
      if (event.type === 'dropped') this.fates.update(at, event.packet, event.reason);
      return;
    }
    const attacking = attacksAt(node.attack, at);
    if (attacking && 'packet' in event && event.packet) {
      if (event.type === 'dropped' && event.reason === 'attacker') this.suspects.swallowed(at, node, event.packet);
      else this.suspects.handled(node, event.packet);
    }
    switch (event.type) {
      case 'transmit':
        if (event.packet) this.fates.update(at, event.packet, 'moving');
        if (!attacking) this.transmitted(event);
        break;
      case 'queued':
        this.fates.update(at, event.packet, 'queued');
        break;
      case 'dropped':
        this.fates.update(at, event.packet, event.reason);
        break;
      case 'delivered':
        this.delivered(at, event);
        break;
      case 'found':
        if (!event.repair && !attacking) this.formations.add(event.afterMs);
        break;
      case 'malformed':
        this.totals.malformed++;
        break;
      case 'misdeed':
        this.suspects.misdeed(at, node);
        break;
      case 'blocked': {
        const suspect = this.nodes[indexOf(event.suspect)];
        if (suspect && !attacking) this.suspects.blocked(at, suspect);
      }
    }
  }

  result(backend: Result['backend'], now: number): Result {
    const { plan, totals } = this;
    const { sent, delivered } = totals;
    const nameOf = (index: number) => (this.nodes[index] as PlannedNode).name;
    const firstStart = plan.flows.reduce((first, flow) => Math.min(first, flow.startMs), now);
    const lastStop = plan.flows.reduce((last, flow) => Math.max(last, Math.min(flow.stopMs, now)), 0);
    return {
      version: 1,
      backend,
      defense: plan.defense.name,
      seed: plan.seed,
      sent,
      delivered,
      ...this.fates.tally(now),
      deliveryRatio: round(ratio(delivered, sent), 4),
      ceiling: round(ratio(totals.reachable, sent), 4),
      throughputBps: Math.round(ratio(totals.bits * 1000, lastStop - firstStart)),
      delayMs: this.delays.summary(),
      control: { ...this.control },
      bytesOnAir: totals.bytesOnAir,
      flows: plan.flows.map(({ from, to }, index) => ({
        from: nameOf(from),
        to: nameOf(to),
        ...(this.flows[index] as { sent: number; delivered: number }),
      })),
      defenseOptions: plan.defense.options,
      meanHops: round(ratio(totals.hops, delivered), 2),
      routeFormationMs: this.formations.summary(),
      duplicates: totals.duplicates,
      malformed: totals.malformed,
      ...this.suspects.tally(this.nodes),
    };
  }

  private transmitted({ traffic, bytes }: Extract<NodeEvent, { type: 'transmit' }>): void {
    this.totals.bytesOnAir += bytes + HEADER_BYTES;
    if (traffic === 'hello') {
      this.control.hellos++;
      this.control.helloBytes += bytes;
    } else if (traffic === 'control') {
      this.control.packets++;
      this.control.bytes += bytes;
    }
  }

  private delivered(at: number, { packet, size, hops }: Extract<NodeEvent, { type: 'delivered' }>): void {
    const tracked = this.fates.get(packet);
    if (!tracked) this.totals.duplicates++;
    else if (tracked.size !== size) this.fates.update(at, packet, 'altered');
    else {
      this.fates.delivered(packet);
      this.totals.delivered++;
      for (const watcher of this.watchers) watcher(tracked.sentAt, 'delivered');
      this.totals.bits += 8 * size;
      this.totals.hops += hops;
      this.delays.add(at - tracked.sentAt);
      (this.flows[tracked.flow] as { delivered: number }).delivered++;
    }
  }
}
