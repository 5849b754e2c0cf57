/**
 * One node's router: joins the layers between bytes and packets. It has no socket and no clock.
 *
 *   host → link layer → attack's hooks → defense's hooks → routing protocol → application
 */
import { type Address, BROADCAST, isUnicast } from '../base/address.ts';
import { below, type Random } from '../base/random.ts';
import { Scheduler } from '../base/scheduler.ts';
import { Aodv } from './aodv/aodv.ts';
import type { Parameters } from './aodv/parameters.ts';
import type { Offer, Route } from './aodv/route-table.ts';
import type { RouterContext } from './context.ts';
import { nameOf, type RouterEvent } from './events.ts';
import { LinkLayer, type NeighborStatus } from './link/link-layer.ts';
import { type NodeResources, nodeView } from './node-view.ts';
import { chain, type Distrust, type Envelope, type Hooks, type Next, type Node } from './plugin.ts';
import type { ProtocolNode, RoutingProtocol } from './protocol.ts';
import { spellOut } from './reasons.ts';
import { type Codec, isMalformed } from './wire/codec.ts';
import type { Frame, OutgoingFrame } from './wire/frame.ts';
import { extensionOf, type Part } from './wire/layout.ts';
import { DATA, type Data, HOP_LIMIT, isHello, isReply, RREQ } from './wire/messages.ts';
import { COMPARISONS, type Sequence, toSequence } from './wire/sequence.ts';

/** What a restart must keep (RFC 3561, section 6.13). */
export interface SavedState {
  readonly sequence: Sequence;
  readonly requestId: number;
  readonly numbers: readonly (readonly [Address, Sequence])[];
  /** What was left of the wait after an earlier loss of state. */
  readonly quietMs: number;
}

/** `setParameters` changes the node's parameters in place, so read one at each use, and keep no copy. */
export type PluginFactory = (node: Node, setParameters: (parameters: Parameters) => void) => Hooks;

export interface RouterSetup {
  readonly address: Address;
  readonly parameters: Parameters;
  readonly codec: Codec;
  readonly random: Random;
  readonly now: number;
  /** From the link inward. */
  readonly plugins?: readonly PluginFactory[];
  /** By default, AODV. */
  readonly protocol?: (node: ProtocolNode) => RoutingProtocol;
  readonly resources?: NodeResources;
  /** Absent on a first start. */
  readonly state?: SavedState | 'lost';
}

/** Where a router's output goes. None of these may call back into the router. */
export interface RouterOutput {
  transmit(frame: OutgoingFrame): void;
  deliver(packet: Data): void;
  emit(event: RouterEvent): void;
}

export type Packet = Pick<Data, 'destination' | 'protocol' | 'id' | 'payload'>;

export class Router {
  private readonly context: RouterContext;
  private readonly link: LinkLayer;
  private readonly aodv: Aodv;
  private readonly codec: Codec;
  private readonly hooks: readonly Hooks[] = [];
  /** The hooks, and then the protocol. */
  private readonly layers: readonly (Hooks | RoutingProtocol)[] = [];
  /** Most frames are later copies of a request. They matter only to a plug-in, or as a sign of life. */
  private readonly ignoresCopies: boolean;
  private readonly inward: Next<Envelope>;
  private readonly outward: Next<Envelope>;
  private readonly undelivered: Next<Envelope>;
  private readonly fromApplication: Next<Data>;

  constructor(
    setup: RouterSetup,
    private readonly output: RouterOutput,
  ) {
    const { address, parameters, random, now, state } = setup;
    const saved = state === 'lost' ? undefined : state;
    this.codec = setup.codec;
    this.context = {
      address,
      parameters,
      random,
      compare: COMPARISONS[parameters.sequenceComparison],
      clock: new Scheduler(now),
      sequence: saved?.sequence ?? toSequence(0),
      // Neighbours may remember the ids from before the restart.
      requestId: saved?.requestId ?? (state === 'lost' ? below(random, 2 ** 32) : 0),
      quietUntil: now + (state === 'lost' ? parameters.deletePeriodMs : (saved?.quietMs ?? 0)),
      transmit: (to, message) => this.outward({ from: address, to, message }),
      deliver: (packet) => output.deliver(packet),
      accepts: (offer) => this.accepts(offer),
      ready: (destination) => this.hooks.every((hooks) => hooks.ready?.(destination) ?? true),
      linkBroke: (neighbor) => {
        for (const layer of this.layers) layer.linkBroke?.(neighbor);
      },
      drop: (packet, reason) => {
        if (packet.id !== 0) this.emit({ type: 'dropped', packet: nameOf(packet), reason });
      },
      refuse: ({ from, message }, reason, byPlugin) => {
        const { kind, destination } = message as Part & { destination?: Address };
        this.emit({ type: 'refused', from, kind, destination, ...spellOut(reason), byPlugin });
      },
      emit: (event) => this.emit(event),
    };
    this.link = new LinkLayer(this.context, {
      probe: (neighbor) => this.aodv.forwarding.discovery.request(neighbor, 1, neighbor),
      lost: (neighbor) => this.aodv.loseNeighbor(neighbor, 'silence'),
    });
    this.aodv = new Aodv(this.context, this.link);
    this.aodv.routes.restore(saved?.numbers ?? []);

    // The chain needs every plug-in, so what one sends while it is being made waits for the first tick.
    this.outward = (envelope) => this.context.clock.after(0, () => this.outward(envelope));
    const node = nodeView(this.context, this.aodv, this.link, setup.resources ?? { defense: 'none' });
    const setParameters = (changed: Parameters) => {
      Object.assign(parameters, changed);
      this.link.hellos.startIfAlways();
    };
    this.hooks = setup.plugins?.map((create) => create(node, setParameters)) ?? [];
    const protocol = setup.protocol?.(node) ?? this.aodv;
    this.layers = [...this.hooks, protocol];
    this.ignoresCopies =
      !setup.protocol && !parameters.hello && !this.hooks.some((hooks) => hooks.receive || hooks.overhear);
    const all = <K extends 'receive' | 'failed' | 'send'>(name: K) =>
      this.hooks.map((hooks) => hooks[name]?.bind(hooks) as Hooks[K]);
    const transmits = this.layers.map((layer) => layer.transmit?.bind(layer));
    this.inward = chain(all('receive'), (envelope) => protocol.receive(envelope));
    this.outward = chain(transmits.reverse(), (envelope) => this.put(envelope));
    this.undelivered = chain(all('failed'), (envelope) => protocol.failed(envelope));
    this.fromApplication = chain(all('send').reverse(), (packet) => protocol.send(packet));
  }

  /** When `tick` is next needed. */
  get deadline(): number {
    return this.context.clock.deadline;
  }

  get parameters(): Parameters {
    return this.context.parameters;
  }

  /** Whether it has any use for the unicasts of others. */
  get overhears(): boolean {
    return this.hooks.some((hooks) => hooks.overhear);
  }

  /** Changes whenever `save` would give other numbers. */
  get revision(): string {
    return `${this.context.sequence} ${this.context.requestId} ${this.aodv.routes.revision}`;
  }

  tick(now: number): void {
    this.setClock(now).runUntil(now);
    this.aodv.forwarding.discovery.settle();
  }

  send({ protocol, id, destination, payload }: Packet, now: number): void {
    const source = this.context.address;
    this.setClock(now);
    this.fromApplication({ kind: 'DATA', protocol, hopCount: 0, id, source, destination, payload });
    this.aodv.forwarding.discovery.settle();
  }

  /** A host that hands one frame to many routers may decode it once for all. */
  receive({ from, to, bytes }: Frame, now: number, decoded?: Part): void {
    const { address } = this.context;
    if (from === address || !isUnicast(from)) return;
    const message = decoded ?? this.codec.decode(bytes);
    if (this.ignoresCopies && RREQ.is(message) && this.aodv.requests.isCopy(message, now)) return;
    this.setClock(now);
    const envelope = { from, to, message };
    if (isMalformed(message)) this.emit({ type: 'malformed', from, cause: message.cause });
    else if (to !== address && to !== BROADCAST) {
      this.link.overheard(from);
      for (const hooks of this.hooks) hooks.overhear?.(envelope);
    } else if (this.link.arriving(envelope)) this.inward(envelope);
    this.aodv.forwarding.discovery.settle();
  }

  /** The link says that a unicast of ours did not arrive. */
  unicastFailed({ from, to, bytes }: Frame, now: number): void {
    this.setClock(now);
    this.undelivered({ from, to, message: this.codec.decode(bytes) });
    this.aodv.forwarding.discovery.settle();
  }

  /** Gives up the packets that still wait. */
  stop(now: number): void {
    this.setClock(now);
    // Under another protocol too, a plug-in may have left packets in AODV's queue.
    for (const layer of new Set([...this.layers, this.aodv])) layer.stop?.();
  }

  save(): SavedState {
    const { sequence, requestId, quietUntil, clock } = this.context;
    return { sequence, requestId, numbers: this.aodv.routes.save(), quietMs: Math.max(0, quietUntil - clock.now) };
  }

  /** The route, if it is valid. */
  route(destination: Address, now: number): Readonly<Route> | undefined {
    this.setClock(now);
    return this.aodv.routes.valid(destination);
  }

  routes(now: number): readonly Readonly<Route>[] {
    this.setClock(now);
    return this.aodv.routes.all();
  }

  neighbors(now: number): NeighborStatus[] {
    this.setClock(now);
    return this.link.neighbors();
  }

  distrusts(now: number): Distrust[] {
    this.setClock(now);
    return this.layers.flatMap((layer) => layer.distrusts?.() ?? []);
  }

  /** The whole path of this node's packets. There is none where each relay chooses the next. */
  pathTo(destination: Address, now: number): readonly Address[] | undefined {
    this.setClock(now);
    return this.layers.map((layer) => layer.pathTo?.(destination)).find(Boolean);
  }

  private setClock(now: number): Scheduler {
    const { clock } = this.context;
    if (now > clock.now) clock.now = now;
    return clock;
  }

  private accepts(offer: Offer): boolean {
    for (const hooks of this.hooks) {
      const reason = hooks.judge?.(offer);
      if (reason === undefined) continue;
      // A neighbour that was merely heard has claimed nothing, so there is nothing to report.
      const { nextHop: from, destination, sequence } = offer;
      if (sequence !== undefined)
        this.emit({ type: 'refused', from, kind: 'route', destination, ...spellOut(reason), byPlugin: true });
      return false;
    }
    return true;
  }

  private put(envelope: Envelope): void {
    const { from, to } = envelope;
    const message = this.link.leaving(envelope);
    const bytes = this.codec.encode(message);
    const packet = DATA.is(message) && message.id !== 0 ? nameOf(message) : undefined;
    const traffic = packet ? 'data' : isHello(message) ? 'hello' : 'control';
    this.emit({ type: 'transmit', to, kind: message.kind, traffic, bytes: bytes.length, packet });
    this.output.transmit({ from, to, bytes, ttl: this.ttlOf(message) });
  }

  /** Every frame goes one hop. But ns-3 forwards neither a RREQ nor a RREP whose TTL has run out. */
  private ttlOf(message: Part): number {
    if (RREQ.is(message)) return extensionOf(message, HOP_LIMIT)?.limit || this.context.parameters.netDiameter;
    return isReply(message) ? this.context.parameters.netDiameter : 1;
  }

  private emit(event: RouterEvent): void {
    this.output.emit(event);
    for (const hooks of this.hooks) hooks.observe?.(event);
  }
}
