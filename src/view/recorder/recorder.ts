/** Turns a run's events into cues. It only looks: a run is the same with it and without. */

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
  /** Whether the nodes' routes to the flows' destinations are filmed too. */
  readonly entries: boolean;
}

export class Recorder {
  readonly setting: RunInfo;
  readonly story: Story;
  private readonly survey: TopologyTracker;
  private readonly journeys: PacketPaths;
  private readonly chatter: ControlTraffic;
  private readonly deeds: Annotations;
  private readonly tallies: DeliveryCounts;
  private readonly destinations: Set<number>;
  /** Bounded by what the network does between two looks. */
  private held: { at: number; node: number; event: NodeEvent }[] = [];
  private cues: ViewEvent[] = [];
  /** The time of what is being filmed. */
  private at = 0;

  constructor(
    private readonly conductor: Conductor,
    { spanMs, thinning, entries }: RecorderOptions,
    private readonly take: (cues: ViewEvent[], now: number) => void,
  ) {
    const { plan, scheduler } = conductor;
    const layout = layoutOf(plan);
    const emit = (cue: ViewEvent | Fact | Effect | StoryLine) => this.emit(cue);
    this.setting = {
      defense: formatChoice(plan.defense),
      durationMs: plan.durationMs,
      range: layout.range,
      byRange: layout.byRange,
      flows: plan.flows.map(({ from, to }) => ({ from, to })),
      spanMs,
    };
    this.story = new Story(conductor, thinning, emit);
    this.survey = new TopologyTracker(conductor, layout, this.story, emit);
    this.journeys = new PacketPaths(conductor, thinning, this.story, emit);
    this.chatter = new ControlTraffic(conductor, thinning, emit);
    this.deeds = new Annotations(conductor, thinning, this.story, emit);
    this.tallies = new DeliveryCounts(conductor, spanMs, emit);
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
      this.film(node, event);
    }
    this.at = now;
    this.survey.look();
    this.journeys.look(now);
    this.tallies.look();
    this.take(this.cues.splice(0), now);
  }

  private film(node: number, event: NodeEvent): void {
    const { at } = this;
    switch (event.type) {
      case 'transmit': {
        const to = indexOf(event.to);
        if (event.packet) this.journeys.passed(at, node, to, event.packet);
        else if (event.to === BROADCAST) this.chatter.sent(at, node, undefined, event.kind);
        else if (this.conductor.topology.nodes[to]) this.chatter.sent(at, node, to, event.kind);
        return;
      }
      case 'delivered':
      case 'dropped':
        this.journeys.ended(at, node, event);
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
        if (event.type === 'misdeed') this.chatter.misdeed(at, node);
        this.deeds.record(node, event);
    }
  }

  private emit(cue: ViewEvent | Fact | Effect | StoryLine): void {
    this.cues.push({ ...cue, at: Math.round('at' in cue ? cue.at : this.at) });
  }
}
