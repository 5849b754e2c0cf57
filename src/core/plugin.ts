/** The one interface through which defenses and attacks take part in routing. */
import type { z } from 'zod';
import type { Address } from '../base/address.ts';
import type { Random } from '../base/random.ts';
import type { Timer } from '../base/scheduler.ts';
import type { AodvOptions, Parameters } from './aodv/parameters.ts';
import type { Detour, Offer, Route } from './aodv/route-table.ts';
import type { Credentials } from './crypto/credentials.ts';
import type { KeySink, Sealed } from './crypto/session.ts';
import type { DropReason, RouterEvent } from './events.ts';
import type { ProtocolNode, RoutingProtocol } from './protocol.ts';
import type { RefusalReason } from './reasons.ts';
import type { Layout, Part } from './wire/layout.ts';
import type { Data, Rreq } from './wire/messages.ts';
import type { Compare, Sequence } from './wire/sequence.ts';

/** A decoded frame. Messages are shared, so change one only by copying it. */
export interface Envelope<M extends Part = Part> {
  readonly from: Address;
  readonly to: Address;
  readonly message: M;
}

/** Passes something on: at once, later, changed, or never. */
export type Next<T> = (value: T) => void;

export interface Distrust {
  readonly suspect: Address;
  /** A node that is not blocked is only avoided. */
  readonly blocked: boolean;
  readonly reason: string;
}

export interface Hooks {
  /** A frame for this node, before the router sees it. The plug-in's own message types end here. */
  receive?(envelope: Envelope, next: Next<Envelope>): void;
  /** A frame on its way out, whether the router or a plug-in made it. */
  transmit?(envelope: Envelope, next: Next<Envelope>): void;
  /** A unicast of this node that the link could not deliver, before AODV takes it for a break. */
  failed?(envelope: Envelope, next: Next<Envelope>): void;
  /** A neighbour is lost, by feedback, silence or `sever`. The routes through it are about to go. */
  linkBroke?(neighbor: Address): void;
  /** A unicast between two other nodes, on links that let it be heard. */
  overhear?(envelope: Envelope): void;
  /** A packet of this node's application, before it is routed. */
  send?(packet: Data, next: Next<Data>): void;
  /** A route about to enter the table. Returns the reason to refuse it, if there is one. */
  judge?(offer: Offer): RefusalReason | undefined;
  /** Whether this node's own packets may take its route there. Until they may, they wait and the search goes on. */
  ready?(destination: Address): boolean;
  /** Each event of this node. */
  observe?(event: RouterEvent): void;
  /** Whom it now avoids or blocks, for the operator. */
  distrusts?(): readonly Distrust[];
  /** The path that this node's packets take, from itself on, if the plug-in chooses whole paths. */
  pathTo?(destination: Address): readonly Address[] | undefined;
  /** The node stops. Packets that the plug-in holds are to be dropped. */
  stop?(): void;
}

/** All that a plug-in can know and do. There is no way from here to the topology, or to who attacks. */
export interface Node {
  readonly address: Address;
  readonly parameters: Parameters;
  readonly random: Random;
  readonly compare: Compare;
  /** The name of the defense that the node runs. */
  readonly defense: string;
  /** Present if that defense `needsIdentity`. */
  readonly credentials?: Credentials;
  /** Present if the operator has asked for a key log. The built-in defenses' sessions go there. */
  readonly logKeys?: KeySink;
  /** Milliseconds, never going back. */
  readonly now: number;
  /** This node's own sequence number. */
  sequence: Sequence;
  /** The nodes that the operator set up as trusted: the same list at every node. */
  readonly anchors: readonly Address[];

  /** Where this node is now, in metres, if it knows. */
  position(): readonly [x: number, y: number] | undefined;
  /** What is left of its battery, from 1 to 0. */
  battery(): number;

  /** The table's entry, valid or not. */
  route(destination: Address): Readonly<Route> | undefined;
  /** Offers the table a route, under AODV's rules. Returns whether it was taken. */
  offer(offer: Offer): boolean;
  /** Moves a valid route to another next hop, and keeps its number. It is for the caller to rule out a loop. */
  reroute(detour: Detour): void;
  /** Gives up every route through that neighbour, and tells their precursors, as if its link had broken. */
  sever(neighbor: Address): void;
  /** Starts a search, unless a usable route or a search exists. */
  discover(destination: Address): void;
  /** Ends a search as found, for a plug-in that keeps routes of its own. Its packets stay in the queue. */
  conclude(destination: Address): void;
  /** How many packets wait for a route there. */
  waiting(destination: Address): number;
  /** Takes the oldest of them. */
  dequeue(destination: Address): Data | undefined;
  /** Sends one RREQ, whatever routes exist. Returns false if the rate limit forbids it. */
  request(destination: Address, hopLimit: number): boolean;
  /** Answers a request for this node, to that neighbour. */
  answer(request: Rreq, to: Address): void;
  /** Sends a HELLO out of turn. Returns false if the node must keep quiet. */
  hello(): boolean;
  /** Sends a message to a neighbour, or to BROADCAST. */
  transmit(to: Address, message: Part): void;
  /** Sends a data frame of the plug-in's own along the routes. */
  forward(packet: Data): void;
  /** Hands a packet to this node's application. */
  deliver(packet: Data): void;
  after(delayMs: number, action: () => void): Timer;

  drop(packet: Data, reason: DropReason): void;
  refuse(envelope: Envelope, reason: RefusalReason): void;
  emit(event: RouterEvent): void;
}

/** A defense or an attack. */
export interface Plugin<Options = unknown> {
  readonly name: string;
  readonly summary: string;
  /** An `object` whose keys have defaults and descriptions; `meshward list` prints them. */
  readonly options: z.ZodType<Options>;
  /** The messages, extensions and payloads that it adds to the wire. */
  readonly layouts?: readonly Layout[];
  /** AODV options that it cannot work without. */
  readonly aodv?: AodvOptions;
  /** Whether, with these options, each node must have keys and a certificate. */
  needsIdentity?(options: Options): boolean;
  /** Whether certificates travel in its frames. If not, it finds them in the authority's directory. */
  readonly carriesCertificates?: boolean;
  /** If it keeps sessions: the payload that they seal, and where its plain text has the protocol, before the packet. */
  readonly sealing?: { readonly payload: Layout<Part & Sealed>; readonly protocolAt: number };
  /** The most bytes that it adds to a packet, on a path of so many hops. The MTU comes from this. */
  overheadBytes?(hops: number): number;
  /**
   * How many anchors a host sets up where the scenario names none. With `everywhere`, enough for each node to be heard
   * by one. The area is 0 for nodes in a row, and unknown where links are listed.
   */
  anchors?(nodeCount: number, areaM2: number | undefined): number | 'everywhere';
  /** Returns one node's hooks. What it sends from here leaves at the router's first tick. */
  create(node: Node, options: Options): Hooks;
  /** A routing protocol that takes AODV's place. See `defineProtocol`. */
  protocol?(node: ProtocolNode, options: Options): RoutingProtocol;
}

/** Infers the type of the options from their schema. */
export function definePlugin<Options>(plugin: Plugin<Options>): Plugin<Options> {
  return plugin;
}

/** A defense that is a routing protocol of its own, and so has no hooks on AODV. */
export function defineProtocol<Options>(plugin: Omit<Plugin<Options>, 'create'>): Plugin<Options> {
  return { ...plugin, create: () => ({}) };
}

/** Joins hooks into one function that ends in `last`. */
export function chain<T>(hooks: readonly (((value: T, next: Next<T>) => void) | undefined)[], last: Next<T>): Next<T> {
  return hooks.reduceRight<Next<T>>((next, hook) => (hook ? (value) => hook(value, next) : next), last);
}
