/** Turns a run's events into view events. It only looks: a run is the same with it and without. */
import { type Address, BROADCAST } from '../../base/address.ts';
import { formatChoice } from '../../runtime/node/choices.ts';
import type { NodeEvent } from '../../runtime/node/events.ts';
import type { Conductor } from '../../testbed/conductor.ts';
import { indexOf } from '../../testbed/scenario/plan.ts';
import type { Effect, Fact, RunInfo, StoryLine, ViewEvent } from '../protocol.ts';
import { Annotations } from './annotations.ts';
import { ControlTraffic } from './control-traffic.ts';
import { DeliveryCounts } from './delivery-counts.ts';
import { layoutOf } from './node-layout.ts';
import { PacketPaths } from './packet-paths.ts';
import { Story } from './story.ts';
import { TopologyTracker } from './topology-tracker.ts';

/** More cannot be told apart in a picture. */
export const MAX_NODES = 500;
const LOOK_MS = 100;
/** The events of different processes arrive out of order. Each waits this long for earlier ones. */
const HOLD_MS = 150;

export interface RecorderOptions {
  readonly spanMs: number;
  /** At 2, it looks half as often, and shows half as many packets, messages and lines. */
  readonly thinning: number;
  /** Whether the nodes' routes to the flows' destinations are recorded too. */
  readonly entries: boolean;
}

export class Recorder {
  readonly runInfo: RunInfo;
  private readonly topologyTracker: TopologyTracker;
  private readonly packetPaths: PacketPaths;
  private readonly controlTraffic: ControlTraffic;
  private readonly annotations: Annotations;
  private readonly counts: DeliveryCounts;
  private readonly destinations: Set<number>;
  /** Bounded by what the network does between two looks. */
  private held: { at: number; node: number; event: NodeEvent }[] = [];
  private viewEvents: ViewEvent[] = [];
  /** The time of what is being recorded. */
  private at = 0;

  constructor(
    private readonly conductor: Conductor,
    { spanMs, thinning, entries }: RecorderOptions,
    private readonly take: (viewEvents: ViewEvent[], now: number) => void,
  ) {
    const { plan, scheduler } = conductor;
    const layout = layoutOf(plan);
    const emit = this.emit.bind(this);
    this.runInfo = {
      defense: formatChoice(plan.defense),
      durationMs: plan.durationMs,
      range: layout.range,
      byRange: layout.byRange,
      flows: plan.flows.map(({ from, to }) => ({ from, to })),
      spanMs,
    };
    const story = new Story(conductor, thinning, emit);
    this.topologyTracker = new TopologyTracker(conductor, layout, story, emit);
    this.packetPaths = new PacketPaths(conductor, thinning, story, emit);
    this.controlTraffic = new ControlTraffic(conductor, thinning, emit);
    this.annotations = new Annotations(conductor, thinning, story, emit);
    this.counts = new DeliveryCounts(conductor, spanMs, emit);
    this.destinations = new Set(entries ? plan.flows.map(({ to }) => to) : []);
    const again = () => {
      this.look(HOLD_MS);
      scheduler.after(LOOK_MS * thinning, again);
    };
    scheduler.after(0, again);
  }

  record(at: number, address: Address, event: NodeEvent): void {
    if (event.type !== 'transmit' || event.traffic !== 'hello') this.held.push({ at, node: indexOf(address), event });
  }

  /** Hands over all that has happened, but for the events of the last so many milliseconds. */
  look(holdMs = 0): void {
    const { now } = this.conductor.scheduler;
    const held = this.held.sort((a, b) => a.at - b.at);
    const early = held.findIndex(({ at }) => holdMs > 0 && at > now - holdMs);
    this.held = early < 0 ? [] : held.splice(early);
    for (const { at, node, event } of held) {
      this.at = at;
      this.translate(node, event);
    }
    this.at = now;
    this.topologyTracker.look();
    this.packetPaths.look(now);
    this.counts.look();
    this.take(this.viewEvents.splice(0), now);
  }

  private translate(node: number, event: NodeEvent): void {
    const { at } = this;
    switch (event.type) {
      case 'transmit': {
        const to = indexOf(event.to);
        if (event.packet) this.packetPaths.passed(at, node, to, event.packet);
        else if (event.to === BROADCAST) this.controlTraffic.sent(at, node, undefined, event.kind);
        else if (this.conductor.topology.nodes[to]) this.controlTraffic.sent(at, node, to, event.kind);
        return;
      }
      case 'delivered':
      case 'dropped':
        this.packetPaths.ended(at, node, event);
        return;
      case 'route':
      case 'routeLost': {
        const destination = indexOf(event.destination);
        const row = event.type === 'route' && {
          nextHop: indexOf(event.nextHop),
          hops: event.hops,
          sequence: event.sequence,
        };
        if (this.destinations.has(destination)) this.emit({ type: 'entry', node, destination, ...row });
        return;
      }
      default:
        if (event.type === 'misdeed') this.controlTraffic.misdeed(at, node);
        this.annotations.record(node, event);
    }
  }

  private emit(viewEvent: ViewEvent | Fact | Effect | StoryLine): void {
    this.viewEvents.push({ ...viewEvent, at: Math.round('at' in viewEvent ? viewEvent.at : this.at) });
  }
}
