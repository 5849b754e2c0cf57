/** What can be asked of a daemon. docs/ctl.md shows the lines that cross the socket. */
import type { Address } from '../../base/address.ts';
import type { PacketName } from '../../core/events.ts';
import type { Distrust } from '../../core/plugin.ts';
import type { NodeSetup } from '../node/assemble.ts';
import type { NodeEvent } from '../node/events.ts';

export interface Status {
  readonly address: Address;
  readonly pid: number;
  readonly defense: string;
  readonly attack: string | null;
  readonly uptimeMs: number;
  readonly sequence: number;
  readonly counters: Readonly<Record<string, number>>;
  readonly distrusts: readonly Distrust[];
  /** The latest first. */
  readonly refusals: readonly RefusalRow[];
}

/** All that one sender had refused for one reason. `kind` and `destination` are those of the latest. */
export interface RefusalRow {
  readonly from: Address;
  readonly reason: string;
  readonly kind: string;
  readonly destination: Address | null;
  readonly count: number;
  readonly lastMsAgo: number;
}

export interface NeighborRow {
  readonly neighbor: Address;
  readonly heardMsAgo: number;
  readonly oneWay: boolean;
}

export interface RouteRow {
  readonly destination: Address;
  readonly nextHop: Address;
  readonly hops: number | null;
  readonly sequence: number | null;
  readonly valid: boolean;
  /** Null for a defense's own route, which is known by the packets that took it. */
  readonly lifetimeMs: number | null;
  readonly usedMsAgo?: number;
  readonly path?: readonly Address[];
}

export interface TraceHop {
  readonly address: Address;
  /** Null if it is silent. */
  readonly rttMs: number | null;
  /** By its own word: whether it has sent a packet on to the destination since the trace began. */
  readonly passedOn: boolean;
  /** By its own word: to whom, or else to whom it would. */
  readonly nextHop: Address | null;
}

export interface Trace {
  readonly destination: Address;
  /** Whether the destination answered. */
  readonly reached: boolean;
  /** Whether this node chose the whole path. If not, each hop named the next. */
  readonly ownPath: boolean;
  readonly hops: readonly TraceHop[];
  /** Why there are no more hops. */
  readonly end: 'destination' | 'noRoute' | 'silent' | 'deadEnd' | 'loop' | 'tooLong';
}

export interface TimedEvent {
  readonly at: number;
  readonly event: NodeEvent;
  /** How many of its type a watcher was spared since the last. */
  readonly leftOut?: number;
}

/** On the control socket. After `watch`, the node's events arrive as notices. */
export type Commands = {
  status(): Status;
  neighbors(): NeighborRow[];
  routes(): RouteRow[];
  ping(request: { destination: Address; timeoutMs: number }): { rttMs: number; hops: number } | null;
  trace(request: { destination: Address; timeoutMs: number }): Trace;
  /** In sentences, what the node has seen in that time that may keep its packets from there. */
  explain(request: { destination: Address; withinMs: number }): string[];
  watch(request?: { all?: boolean }): null;
};

export interface StartRequest
  extends Pick<NodeSetup, 'aodv' | 'linkFeedback' | 'defense' | 'attack' | 'situation' | 'now'> {
  /** The machine's monotonic clock at the network's time 0. */
  readonly originMs: number;
  readonly stateLost: boolean;
}

export interface Tables {
  readonly status: Status;
  readonly neighbors: readonly NeighborRow[];
  readonly routes: readonly RouteRow[];
}

/** What a test network's conductor asks of a node. The node's events always arrive as notices. */
export type Steering = {
  start(request: StartRequest): { overhears: boolean };
  send(request: { packet: PacketName; size: number }): void;
  /** Null unless a daemon is running. */
  tables(): Tables | null;
  /** Answers once the state is saved and the sockets are closed, which is well before a process has gone. */
  stop(): void;
};

/** A daemon with `--steered` also tells the port on which it has opened its link. */
export type ProcessApi = Steering & { ready(): { port: number } };
