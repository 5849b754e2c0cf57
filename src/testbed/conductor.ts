/** Plays a plan: starts and stops its nodes, changes its links and sends its flows, on whatever host. */

import type { Scheduler } from '../base/scheduler.ts';
import type { PacketName } from '../core/events.ts';
import type { Ledger } from './ledger/ledger.ts';
import { Reachability } from './radio/reachability.ts';
import type { Topology } from './radio/topology.ts';
import { addressOf, type Flow, type Plan, type ScenarioAction } from './scenario/plan.ts';

/** How a node comes up: for the first time, with the state that it saved, or having lost it. */
export type Start = 'first' | 'saved' | 'lost';

/** The nodes of a host, by index. */
export interface Host {
  start(node: number, how: Start): void;
  stop(node: number): void;
  send(node: number, packet: PacketName, size: number): void;
}

export class Conductor {
  private readonly started = new Set<number>();
  /** The id of each source's latest packet. */
  private readonly ids = new Map<number, number>();
  private readonly reachability: Reachability;

  constructor(
    plan: Plan,
    private readonly scheduler: Scheduler,
    private readonly topology: Topology,
    private readonly stage: Host,
    private readonly ledger: Ledger,
  ) {
    this.reachability = new Reachability(topology);
    for (const [node, { joinsMs }] of plan.nodes.entries())
      scheduler.at(joinsMs, () => this.act({ type: 'start', node }));
    for (const { atMs, action } of plan.events) scheduler.at(atMs, () => this.act(action));
    for (const [index, flow] of plan.flows.entries()) this.schedule(flow, index, 0);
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
    this.stage.start(node, this.started.has(node) ? how : 'first');
    this.started.add(node);
  }

  private stop(node: number): void {
    if (!this.topology.isUp(node)) return;
    this.topology.setUp(node, false);
    this.stage.stop(node);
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
    if (this.topology.isUp(from)) this.stage.send(from, packet, size);
    else this.ledger.record(now, packet.source, { type: 'dropped', packet, reason: 'nodeDown' });
  }
}
