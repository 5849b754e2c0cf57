/**
 * What the server tells the page of a run, and what the page asks. A node is known by its index, and times are
 * milliseconds from the start. Both Node.js and the browser load this file.
 */
import type { Position, Track } from '../base/track.ts';

export type Tone = 'plain' | 'arrival' | 'trouble' | 'attack' | 'defense';
export type Fate = 'delivered' | 'swallowed' | 'lost';
/** `forward` is heard by `b` alone, and `backward` by `a` alone. */
export type LinkState = 'both' | 'forward' | 'backward' | 'cut' | 'tunnel' | 'none';

export interface RunInfo {
  readonly defense: string;
  readonly durationMs: number;
  /** How far a node is heard, in the picture's units. */
  readonly range: number;
  /** Whether that range decides who hears whom. If not, the scenario lists the links. */
  readonly byRange: boolean;
  readonly flows: readonly { readonly from: number; readonly to: number }[];
  /** The time that one count covers. */
  readonly spanMs: number;
}

export interface NodeState {
  readonly name: string;
  readonly address: string;
  /** An intruder that is down is `gone`. */
  readonly state: 'up' | 'down' | 'gone';
  /** While it attacks. */
  readonly attack?: string;
  readonly intruder: boolean;
}

/** A fact about the network. It holds until the next that has the same `keyOf`. */
export type Fact =
  | ({ type: 'node'; node: number } & NodeState)
  | { type: 'track'; node: number; track: Track }
  | { type: 'link'; a: number; b: number; state: LinkState }
  | { type: 'route'; flow: number; path: readonly number[]; fate: Fate }
  | { type: 'role'; node: number; role: string }
  /** `by` is how many nodes block it. */
  | { type: 'blocked'; node: number; by: number }
  /** A row of a node's routing table. Without a next hop it is invalid. */
  | { type: 'entry'; node: number; destination: number; nextHop?: number; hops?: number; sequence?: number }
  /** Of the packets that were sent in that span. `late` are those of the delivered that took over a second. */
  | { type: 'count'; span: number; sent: number; delivered: number; late: number };

/** Something that happens, and is shown for a moment. */
export type Effect =
  /** It left each node of its path so long after the first. `flow` is -1 for other traffic than the scenario's. */
  | { type: 'packet'; flow: number; path: readonly number[]; leftMs: readonly number[]; fate: Fate }
  /** A message of routing: a broadcast unless it has `to`. A chain of `depth` others, begun `chainMs` ago, led to it. */
  | { type: 'frame'; from: number; to?: number; kind: string; forged: boolean; depth: number; chainMs: number }
  /** A few words at a node, or at the link that is its `path`. */
  | { type: 'mark'; node?: number; path?: readonly number[]; label: string; tone: Tone };

export type StoryLine = { type: 'story'; text: string; tone: Tone };
export type ViewEvent = (Fact | Effect | StoryLine) & { at: number };
export type ViewEventOf<T extends ViewEvent['type']> = Extract<ViewEvent, { type: T }>;

/** Names what a fact is about. Effects and story lines have no key. */
export function keyOf(event: ViewEvent): string | undefined {
  switch (event.type) {
    case 'node':
    case 'track':
    case 'role':
    case 'blocked':
      return `${event.type} ${event.node}`;
    case 'link':
      return `link ${event.a} ${event.b}`;
    case 'route':
      return `route ${event.flow}`;
    case 'entry':
      return `entry ${event.node} ${event.destination}`;
    case 'count':
      return `count ${event.span}`;
    default:
      return undefined;
  }
}

/** The live page's chart shows so many spans, and its story so many lines. */
export const KEPT = { spans: 90, lines: 200 };

/** One run of a report. */
export interface Recording {
  readonly label: string;
  readonly runInfo: RunInfo;
  readonly events: readonly ViewEvent[];
  readonly endMs: number;
  /** Whether the run went on after that. */
  readonly isCut: boolean;
}

export interface PluginMenu {
  readonly attacks: readonly { readonly name: string; readonly summary: string }[];
  /** None if the page cannot end the run, or begin another. */
  readonly defenses: readonly string[];
}

/** What the server streams to the live page. */
export type ServerMessage =
  | { type: 'pause'; words: string }
  | { type: 'begin'; runInfo: RunInfo; choices: PluginMenu }
  | { type: 'events'; now: number; events: readonly ViewEvent[] };

/** What the live page asks. */
export type PageCommand =
  | { type: 'inject'; attack: string; near?: number }
  /** Without an attack, the node turns honest. */
  | { type: 'setAttack'; node: number; attack?: string }
  | { type: 'stop' | 'start' | 'tables'; node: number }
  | { type: 'cut' | 'restore'; a: number; b: number }
  | { type: 'move'; node: number; to: Position }
  /** Ends the run. With a defense, another begins. */
  | { type: 'finish'; defense?: string };

export interface TextTable {
  readonly title: string;
  readonly header: readonly string[];
  readonly rows: readonly (readonly string[])[];
}
