/** Plays a plan: starts and stops its nodes, changes its links and sends its flows, on whatever host. */
import { type Address, formatAddress } from '../base/address.ts';
import { seededRandom } from '../base/random.ts';
import { Scheduler } from '../base/scheduler.ts';
import type { DropReason, PacketName } from '../core/events.ts';
import type { OutgoingFrame } from '../core/wire/frame.ts';
import { lossOf, type NodeEvent } from '../runtime/node/events.ts';
import { Ledger } from './ledger/ledger.ts';
import type { Vanishing } from './ledger/packet-fates.ts';
import type { Result } from './ledger/result.ts';
import type { Observer } from './observer.ts';
import { Medium, type Stations } from './radio/medium.ts';
import { Reachability } from './radio/reachability.ts';
import { Topology } from './radio/topology.ts';
import { addressOf, type Flow, indexOf, type Plan, type ScenarioAction } from './scenario/plan.ts';

/** How a node comes up: for the first time, with the state that it saved, or having lost it. */
export type Start = 'first' | 'saved' | 'lost';

/** What runs the nodes: the simulator, the lab's processes or Compose's containers. A node is known by its index. */
export interface Host {
  start(node: number, how: Start): void;
  stop(node: number): void;
  send(node: number, packet: PacketName, size: number): void;
}

/** It knows what the routers must not: the plan, and the topology. */
export class Conductor {
  readonly scheduler = new Scheduler();
  readonly topology: Topology;
  readonly ledger: Ledger;
  private readonly reachability: Reachability;
  private readonly started = new Set<number>();
  /** The id of each source's latest packet. */
  private readonly ids = new Map<number, number>();
  private host: Host | undefined;

  constructor(
    readonly plan: Plan,
    private readonly observer: Observer,
    vanishing?: Vanishing,
  ) {
    this.topology = new Topology(plan, this.scheduler);
    this.ledger = new Ledger(plan, this.topology.nodes, vanishing);
    this.reachability = new Reachability(this.topology);
  }

  /** Puts all of the plan on the scheduler. */
  begin(host: Host): void {
    const { plan, scheduler } = this;
    this.host = host;
    for (const [node, { joinsMs }] of plan.nodes.entries()) scheduler.at(joinsMs, () => this.start(node, 'saved'));
    for (const { atMs, action } of plan.events) scheduler.at(atMs, () => this.act(action));
    for (const [index, flow] of plan.flows.entries()) this.schedule(flow, index, 0);
    this.observer.begin?.(this);
  }

  record(at: number, node: Address, event: NodeEvent): void {
    this.ledger.record(at, node, event);
    this.observer.event?.(at, node, event);
  }

  /** A frame is gone, and no router will report it. */
  lost(frame: OutgoingFrame, reason: DropReason): void {
    const event = lossOf(this.plan.registry.codecFor(this.plan.defense), frame, reason);
    if (event) this.record(this.scheduler.now, frame.from, event);
  }

  /** The radio model, for a host that has no network of its own. */
  mediumFor(stations: Omit<Stations, 'lost' | 'sniff'>): Medium {
    const { plan, topology, scheduler, observer } = this;
    return new Medium(plan.radio, topology, scheduler, seededRandom(plan.seed, 'medium'), {
      ...stations,
      lost: (frame, reason) => this.lost(frame, reason),
      sniff: (frame) => observer.frame?.(scheduler.now, frame),
    });
  }

  result(backend: Result['backend']): Result {
    return this.ledger.result(backend, this.scheduler.now);
  }

  nameOf(node: number): string {
    return this.topology.nodes[node]?.name ?? '';
  }

  /** The name of the node that has this address, or else the address itself. */
  nameAt(address: Address): string {
    return this.nameOf(indexOf(address)) || formatAddress(address);
  }

  act(action: ScenarioAction): void {
    switch (action.type) {
      case 'cut':
      case 'restore':
        this.topology.setCut(action.a, action.b, action.type === 'cut');
        break;
      case 'change':
        for (const link of action.links) this.topology.change(link);
        break;
      case 'stop':
        this.stop(action.node);
        break;
      case 'start':
        this.start(action.node, 'saved');
        break;
      case 'restart':
      case 'reset':
        this.stop(action.node);
        this.start(action.node, action.type === 'reset' ? 'lost' : 'saved');
    }
  }

  private start(node: number, how: Start): void {
    if (this.topology.isUp(node)) return;
    this.topology.setUp(node, true);
    this.host?.start(node, this.started.has(node) ? how : 'first');
    this.started.add(node);
  }

  private stop(node: number): void {
    if (!this.topology.isUp(node)) return;
    this.topology.setUp(node, false);
    this.host?.stop(node);
  }

  private schedule(flow: Flow, index: number, count: number): void {
    const at = flow.startMs + (count * 1000) / flow.perSecond;
    if (at >= flow.stopMs) return;
    this.scheduler.at(at, () => {
      this.send(flow, index);
      this.schedule(flow, index, count + 1);
    });
  }

  private send({ from, to, size }: Flow, flow: number): void {
    const { now } = this.scheduler;
    const id = (this.ids.get(from) ?? 0) + 1;
    this.ids.set(from, id);
    const packet = { source: addressOf(from), destination: addressOf(to), id };
    this.ledger.sent(now, packet, size, flow, this.reachability.honestPathExists(from, to, now));
    if (this.topology.isUp(from)) this.host?.send(from, packet, size);
    else this.ledger.record(now, packet.source, { type: 'dropped', packet, reason: 'nodeDown' });
  }
}
