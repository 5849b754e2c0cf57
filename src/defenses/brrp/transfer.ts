/** Data on its way (the end of section 7): each node's counter, and the REP_ACK or ROUTE_SWITCH that stops it. */
import { type Address, formatAddress } from '../../base/address.ts';
import { Cache } from '../../base/cache.ts';
import type { Timer } from '../../base/scheduler.ts';
import { isOutOfHops } from '../../core/aodv/forwarding.ts';
import type { Envelope, Node } from '../../core/plugin.ts';
import { type Data, MAX_HOP_COUNT } from '../../core/wire/messages.ts';
import { type FlowEnds, flowKey, MAX_FLOWS, REP_ACK, type RepAck, ROUTE_SWITCH, type RouteSwitch } from './messages.ts';
import type { Reliability } from './reliability.ts';
import type { RouteEntries, RouteEntry } from './route-entries.ts';

const ASSUMED_MAX_HOPS = 15;
/** 2d/v, for the paper's range of 300 m. */
const ROUND_TRIP_OF_LIGHT_MS = 0.002;

/** A flow as it passes this node. */
interface FlowState extends FlowEnds {
  /** Absent at the source. */
  previousHop?: Address;
  /** Where its latest packet went. Absent once a ROUTE_SWITCH has been sent for that. */
  entry?: RouteEntry;
  counter?: Timer;
}

export class Transfer {
  private readonly flows: Cache<string, FlowState>;

  constructor(
    private readonly node: Node,
    private readonly entries: RouteEntries,
    private readonly reliability: Reliability,
    private readonly timing: { deltaMs(): number; readonly blockMs: number },
  ) {
    this.flows = new Cache(node, MAX_FLOWS, () => node.parameters.deletePeriodMs);
  }

  /** Another node's packet. */
  relay({ from, message: packet }: Envelope<Data>): void {
    const { node } = this;
    const flow = this.flowOf(packet);
    flow.previousHop = packet.source === node.address ? undefined : from;
    // A neighbour that sends data here has no way on of its own.
    this.entries.remove(packet.destination, from);
    if (isOutOfHops(packet, node.parameters)) {
      node.drop(packet, 'hopLimit');
      if (flow.entry) this.giveUp(packet.destination, flow.entry.nextHop);
    } else if (!this.pass({ ...packet, hopCount: packet.hopCount + 1 })) {
      node.drop(packet, 'noRoute');
      this.tellBack(flow, false);
    }
  }

  /** Sends a packet by the chosen entry. Returns false if there is none. */
  pass(packet: Data): boolean {
    const { node } = this;
    const entry = this.entries.chosen(packet.destination);
    if (!entry) return false;
    const flow = this.flowOf(packet);
    if (flow.entry?.nextHop !== entry.nextHop) {
      if (flow.entry) this.tellBack(flow, true);
      node.emit({ type: 'route', destination: entry.destination, nextHop: entry.nextHop, hops: entry.hops });
    }
    flow.entry = entry;
    flow.counter ??= node.after(this.intervalMs(packet.hopCount), () => this.expired(flow, entry.nextHop));
    entry.expiresAt = Math.max(entry.expiresAt, node.now + node.parameters.activeRouteTimeoutMs);
    node.transmit(entry.nextHop, packet);
    return true;
  }

  awaitsAck(ends: FlowEnds): boolean {
    return this.flows.get(flowKey(ends))?.counter !== undefined;
  }

  receiveAck(envelope: Envelope<RepAck>): void {
    const { node } = this;
    const { from, message: ack } = envelope;
    const { destination, destinationSequence: sequence } = ack;
    const flow = this.flows.get(flowKey(ack));
    const hops = ack.hopCount + 1;
    // Around a change of path, an honest one may come late.
    if (flow?.entry?.nextHop !== from || hops >= MAX_HOP_COUNT) return;
    flush(flow);
    if (flow.entry.validBit !== 1) {
      this.reliability.record(from, 'delivered');
      if (flow.previousHop !== undefined) this.reliability.record(flow.previousHop, 'delivered');
    }
    this.entries.validate(flow.entry, sequence);
    node.offer({ destination, nextHop: from, hops, sequence, lifetimeMs: node.parameters.activeRouteTimeoutMs });
    if (flow.previousHop !== undefined) node.transmit(flow.previousHop, REP_ACK.of({ ...ack, hopCount: hops }));
  }

  receiveSwitch({ from, message }: Envelope<RouteSwitch>): void {
    const flow = this.flows.get(flowKey(message));
    if (!message.switched) this.giveUp(message.destination, from);
    else if (flow?.entry?.nextHop === from) this.tellBack(flow, true);
  }

  /** Deletes the entries through that neighbour, and tells the flows that used them whether another is left. */
  giveUp(destination: Address, neighbor: Address): void {
    this.entries.remove(destination, neighbor);
    const switched = this.entries.chosen(destination) !== undefined;
    for (const [, flow] of this.flows) {
      if (flow.destination === destination && flow.entry?.nextHop === neighbor) this.tellBack(flow, switched);
    }
  }

  /** t = (15 − HopC)(2d/v + δ), and the time for which the destination may put off its REP_ACK. */
  private intervalMs(hopsFromSource: number): number {
    const { deltaMs, blockMs } = this.timing;
    return Math.max(1, ASSUMED_MAX_HOPS - hopsFromSource) * (ROUND_TRIP_OF_LIGHT_MS + deltaMs()) + blockMs;
  }

  private expired({ destination }: FlowState, nextHop: Address): void {
    const text = `has no REP_ACK from ${formatAddress(nextHop)}`;
    this.node.emit({ type: 'note', step: 'unacknowledged', destination, text, finding: true });
    this.reliability.record(nextHop, 'lost');
    this.giveUp(destination, nextHop);
  }

  private tellBack(flow: FlowState, switched: boolean): void {
    const { source, destination, previousHop } = flow;
    flush(flow);
    flow.entry = undefined;
    if (previousHop !== undefined) this.node.transmit(previousHop, ROUTE_SWITCH.of({ switched, source, destination }));
  }

  private flowOf({ source, destination }: FlowEnds): FlowState {
    const key = flowKey({ source, destination });
    return this.flows.set(key, this.flows.get(key) ?? { source, destination });
  }
}

function flush(flow: FlowState): void {
  flow.counter?.cancel();
  flow.counter = undefined;
}
