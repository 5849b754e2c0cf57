/** Follows each packet from hop to hop. A flow's route is the path that its packets really took. */
import { Cache, type PackedKey, packedKey } from '../../base/cache.ts';
import { keyOfPacket, type PacketName } from '../../core/events.ts';
import type { NodeEvent } from '../../runtime/node/events.ts';
import type { Conductor } from '../../testbed/conductor.ts';
import { indexOf } from '../../testbed/scenario/plan.ts';
import type { Fate, ViewEvent } from '../protocol.ts';
import type { Story } from './story.ts';

const UNDER_WAY = { packets: 20_000, ms: 10_000 };
/** Of one flow, with one fate, a packet is shown at most this often. With many flows, they share a rate. */
const SHOWN = { gapMs: 90, perSecond: 50 };
/** A route counts as working for this long after a delivery, and is shown for so many gaps between packets. */
const ROUTE = { worksMs: 700, gaps: 4, leastMs: 2500 };

interface FlowPath {
  readonly lastsMs: number;
  readonly shownAt: Record<Fate, number>;
  route: string;
  deliveredAt: number;
  endedAt: number;
}

const flowPathOf = (lastsMs: number): FlowPath => ({
  lastsMs,
  shownAt: { delivered: -Infinity, swallowed: -Infinity, lost: -Infinity },
  route: '',
  deliveredAt: -Infinity,
  endedAt: -Infinity,
});

export class PacketPaths {
  /** For each packet, to whom each node last sent it, and when. */
  private readonly hops: Cache<string, Map<number, { to: number; at: number }>>;
  private readonly flows: Map<PackedKey, number>;
  private readonly flowPaths: FlowPath[];
  /** Of all traffic that is not the scenario's, such as pings. */
  private readonly stray = flowPathOf(0);
  private readonly gapMs: number;

  constructor(
    { plan, scheduler }: Conductor,
    thinning: number,
    private readonly story: Story,
    private readonly emit: (viewEvent: ViewEvent) => void,
  ) {
    this.hops = new Cache(scheduler, UNDER_WAY.packets, UNDER_WAY.ms);
    this.flows = new Map(plan.flows.map(({ from, to }, flow) => [packedKey(from, to), flow]));
    this.flowPaths = plan.flows.map(({ perSecond }) =>
      flowPathOf(Math.max(ROUTE.leastMs, (ROUTE.gaps * 1000) / perSecond)),
    );
    this.gapMs = thinning * Math.max(SHOWN.gapMs, (1000 * plan.flows.length) / SHOWN.perSecond);
  }

  passed(at: number, node: number, to: number, packet: PacketName): void {
    const key = keyOfPacket(packet);
    if (to >= 0) (this.hops.get(key) ?? this.hops.set(key, new Map())).set(node, { to, at });
  }

  ended(at: number, node: number, event: Extract<NodeEvent, { type: 'delivered' | 'dropped' }>): void {
    const { packet } = event;
    const fate = event.type === 'delivered' ? event.type : event.reason === 'attacker' ? 'swallowed' : 'lost';
    if (event.type === 'dropped') this.story.lost(node, event);
    const journey = this.retrace(packet, node);
    if (fate === 'delivered') this.hops.delete(keyOfPacket(packet));
    if (!journey) return;
    const { path, times } = journey;
    const flow = this.flows.get(packedKey(indexOf(packet.source), indexOf(packet.destination))) ?? -1;
    const flowPath = this.flowPaths[flow] ?? this.stray;
    const [leftAt = at] = times;
    if (at >= flowPath.shownAt[fate] + this.gapMs) {
      flowPath.shownAt[fate] = at;
      const leftMs = times.map((time) => Math.round(time - leftAt));
      this.emit({ type: 'packet', at: leftAt, flow, path, leftMs, fate });
    }

    flowPath.endedAt = at;
    if (fate === 'delivered') flowPath.deliveredAt = at;
    else if (at < flowPath.deliveredAt + ROUTE.worksMs) return;
    if (flow < 0 || flowPath.route === `${fate} ${path}`) return;
    flowPath.route = `${fate} ${path}`;
    this.emit({ type: 'route', at, flow, path, fate });
    if (fate === 'delivered') this.story.rerouted(flow, path);
  }

  /** Takes away the routes that nothing has come along lately. */
  look(now: number): void {
    for (const [flow, flowPath] of this.flowPaths.entries()) {
      if (flowPath.route === '' || now < flowPath.endedAt + flowPath.lastsMs) continue;
      flowPath.route = '';
      this.emit({ type: 'route', at: now, flow, path: [], fate: 'lost' });
    }
  }

  /** Nothing if its latest hops do not lead there, as when another copy has taken another path. */
  private retrace(packet: PacketName, end: number): { path: number[]; times: number[] } | undefined {
    const hops = this.hops.get(keyOfPacket(packet));
    const [path, times] = [[indexOf(packet.source)], [] as number[]];
    while (path.at(-1) !== end) {
      const hop = hops?.get(path.at(-1) as number);
      if (!hop || path.includes(hop.to)) return undefined;
      path.push(hop.to);
      times.push(hop.at);
    }
    return { path, times };
  }
}
