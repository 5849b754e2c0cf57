/** BRRP, the BlackHole's Reliability Ratio Protocol: International Journal of Current Engineering and Technology, 2013. */
import type { z } from 'zod';
import type { Address } from '../../base/address.ts';
import { duration, positive, share } from '../../base/input/quantities.ts';
import { object, whole } from '../../base/input/schema.ts';
import type { RouterEvent } from '../../core/events.ts';
import { type Distrust, definePlugin, type Envelope, type Hooks, type Next, type Node } from '../../core/plugin.ts';
import { extend, extensionOf, type Part } from '../../core/wire/layout.ts';
import { DATA, type Data, isHello, RERR, RREP, RREQ, type Rrep } from '../../core/wire/messages.ts';
import { HOP1 } from '../aomdv/messages.ts';
import { Paths } from '../aomdv/paths.ts';
import { WHOLE_NETWORK } from '../aomdv/request-copies.ts';
import { Acknowledger } from './acknowledger.ts';
import { BrrpDiscovery } from './discovery.ts';
import { INITIATOR, REP_ACK, ROUTE_SWITCH, UNRELIABLE } from './messages.ts';
import { QueuedPacketPacer } from './queued-packet-pacer.ts';
import { Reliability } from './reliability.ts';
import { RequestRepeater } from './request-repeater.ts';
import { RouteEntries } from './route-entries.ts';
import { Transfer } from './transfer.ts';

const options = object({
  threshold: share.default(0.2).describe('Replies from a neighbour with a lower ratio are dropped. Default: 0.2.'),
  trials: whole(1, 1000).default(2).describe('Routes tried through a neighbour before that applies. Default: 2.'),
  memory: positive(duration)
    .default(120_000)
    .describe('How long a neighbour’s record outlasts its last change. Default: 120s.'),
  delta: positive(duration).optional().describe('δ: the timer’s allowance for each hop. Default: nodeTraversalTime.'),
  block: positive(duration).default(250).describe('The time between a flow’s REP_ACKs. Default: 250ms.'),
});

export const brrp = definePlugin({
  name: 'brrp',
  summary:
    'On AOMDV: rates each neighbour by the destination’s acknowledgements, and switches away from those that fail.',
  options,
  layouts: [HOP1, INITIATOR, UNRELIABLE, ROUTE_SWITCH, REP_ACK],
  aodv: { ...WHOLE_NETWORK, hello: 'always', gratuitous: false },
  create: (node, chosen) => new Brrp(node, chosen),
});

class Brrp implements Hooks {
  readonly backward: Paths;
  readonly entries: RouteEntries;
  readonly reliability: Reliability;
  private readonly discovery: BrrpDiscovery;
  private readonly transfer: Transfer;
  private readonly pacer: QueuedPacketPacer;
  private readonly repeater: RequestRepeater;
  private readonly acknowledger: Acknowledger;

  constructor(
    private readonly node: Node,
    { delta, block, ...limits }: z.output<typeof options>,
  ) {
    const deltaMs = () => delta ?? node.parameters.nodeTraversalTimeMs;
    this.backward = new Paths(node);
    this.reliability = new Reliability(node, limits);
    this.entries = new RouteEntries(node, this.reliability);
    this.discovery = new BrrpDiscovery(node, this.backward, this.entries, this.reliability);
    this.transfer = new Transfer(node, this.entries, this.reliability, { deltaMs, blockMs: block });
    this.pacer = new QueuedPacketPacer(node, this.entries, this.transfer, () => deltaMs() / 2);
    this.repeater = new RequestRepeater(node);
    this.acknowledger = new Acknowledger(node, block);
  }

  receive(envelope: Envelope, next: Next<Envelope>): void {
    const { from, message } = envelope;
    if (RREQ.is(message)) this.discovery.receiveRequest({ ...envelope, message }, next);
    else if (RREP.is(message)) this.receiveReply({ ...envelope, message }, next);
    else if (DATA.is(message)) this.receiveData({ ...envelope, message }, next);
    else if (REP_ACK.is(message)) this.transfer.receiveAck({ ...envelope, message });
    else if (ROUTE_SWITCH.is(message)) this.transfer.receiveSwitch({ ...envelope, message });
    else {
      if (RERR.is(message) && !message.noDelete)
        for (const { destination } of message.unreachable) this.backward.remove(destination, from);
      next(envelope);
    }
  }

  transmit(envelope: Envelope, next: Next<Envelope>): void {
    next({ ...envelope, message: this.complete(envelope.message) });
  }

  send(packet: Data, next: Next<Data>): void {
    if (!this.transfer.pass(packet)) next(packet);
  }

  /** Data takes BRRP's entries alone. AODV keeps it waiting, and searches. */
  ready(): boolean {
    return false;
  }

  failed(envelope: Envelope, next: Next<Envelope>): void {
    const { node } = this;
    const { to, message } = envelope;
    if (!DATA.is(message)) {
      next(envelope);
      return;
    }
    node.sever(to);
    if (this.transfer.pass(message)) return;
    if (message.source === node.address && message.hopCount === 0) next(envelope);
    else node.drop(message, 'link');
  }

  linkBroke(neighbor: Address): void {
    this.backward.linkBroke(neighbor);
    for (const destination of this.entries.destinations()) this.transfer.giveUp(destination, neighbor);
  }

  distrusts(): Distrust[] {
    return this.reliability.distrusts();
  }

  observe(event: RouterEvent): void {
    this.repeater.observe(event);
    if (event.type === 'routeLost') this.backward.forget(event.destination);
  }

  private receiveReply(envelope: Envelope<Rrep>, next: Next<Envelope>): void {
    const { message: reply } = envelope;
    if (isHello(reply)) {
      this.reliability.hear(extensionOf(reply, UNRELIABLE)?.suspects ?? []);
      next(envelope);
      return;
    }
    this.discovery.receiveReply(envelope);
    this.pacer.release(reply.destination);
  }

  private receiveData(envelope: Envelope<Data>, next: Next<Envelope>): void {
    if (envelope.message.destination === this.node.address) {
      this.acknowledger.received(envelope);
      next(envelope);
    } else this.transfer.relay(envelope);
  }

  /** Adds BRRP's fields to what AODV has made. */
  private complete(message: Part): Part {
    if (RREQ.is(message)) return this.discovery.restore(message);
    if (!RREP.is(message) || extensionOf(message, INITIATOR) || extensionOf(message, UNRELIABLE)) return message;
    if (!isHello(message)) return extend(message, INITIATOR.of({ initiator: this.node.address }));
    const suspects = this.reliability.suspects();
    return suspects.length > 0 ? extend(message, UNRELIABLE.of({ suspects })) : message;
  }
}
