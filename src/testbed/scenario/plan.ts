/** A scenario with nothing left open: what a host runs. A node is known by its index. */
import type { Address } from '../../base/address.ts';
import type { Position, Waypoint } from '../../base/track.ts';
import type { AodvOptions } from '../../core/aodv/parameters.ts';
import type { AttackChoice, Choice } from '../../runtime/node/choices.ts';
import type { Charge } from '../../runtime/node/situation.ts';
import type { Registry } from '../../runtime/plugins/registry.ts';

export interface Quality {
  /** The chance that one attempt to send a frame is lost. */
  readonly loss: number;
  readonly delayMs: number;
  readonly jitterMs: number;
  readonly bitsPerSecond: number;
}

export interface Radio extends Quality {
  readonly rangeMetres: number;
  readonly linkFeedback: boolean;
  /** Whether nodes share one channel, and so wait for each other and collide. */
  readonly shared: boolean;
  /** Further attempts at a unicast that was not acknowledged. */
  readonly retries: number;
  /** Frames that a node's radio can hold. */
  readonly queue: number;
}

export interface PlannedNode {
  readonly name: string;
  readonly address: Address;
  readonly at?: Position;
  /** In order of time, if it moves; `at` is then the first. It stands still before the first and after the last. */
  readonly track?: readonly Waypoint[];
  readonly joinsMs: number;
  readonly attack?: AttackChoice;
  /** The battery's levels, in order of time. It is full before the first. */
  readonly battery?: readonly Charge[];
  /** An anchor that the host added. It takes no part in routing. */
  readonly bystander?: boolean;
}

/** One direction of a link: `to` hears `from`. What it leaves out is as the radio has it. */
export interface PlannedLink {
  readonly from: number;
  readonly to: number;
  readonly quality: Partial<Quality>;
}

export interface Flow {
  readonly from: number;
  readonly to: number;
  readonly perSecond: number;
  readonly size: number;
  readonly startMs: number;
  readonly stopMs: number;
}

export type ScenarioAction =
  | { readonly type: 'cut' | 'restore'; readonly a: number; readonly b: number }
  | { readonly type: 'change'; readonly links: readonly PlannedLink[] }
  /** A restart keeps the node's saved state; a reset loses it. */
  | { readonly type: 'restart' | 'reset' | 'stop' | 'start'; readonly node: number };

export interface Plan {
  /** Has the plug-ins that `defense` and the nodes' attacks name. All else in a plan is plain data. */
  readonly registry: Registry;
  readonly durationMs: number;
  readonly seed: number;
  readonly defense: Choice;
  readonly aodv: AodvOptions;
  readonly radio: Radio;
  readonly nodes: readonly PlannedNode[];
  /** Without listed links, positions and range decide who hears whom. */
  readonly links?: readonly PlannedLink[];
  /** The nodes that the operator trusts. Without them, `withAnchors` sets up what the defense asks for. */
  readonly anchors?: readonly number[];
  readonly flows: readonly Flow[];
  readonly events: readonly { readonly atMs: number; readonly action: ScenarioAction }[];
}

/** Whether every node has a place, and the places decide who hears whom. */
export const goesByRange = ({ nodes, links }: Plan): boolean => !links && nodes.every(({ at }) => at);

const FIRST_ADDRESS = 0x0a4d0001;
const NODES_PER_BLOCK = 254;

/** 10.77.0.1 and up, leaving out the addresses that end in 0 or 255. */
export function addressOf(index: number): Address {
  return (FIRST_ADDRESS + Math.floor(index / NODES_PER_BLOCK) * 256 + (index % NODES_PER_BLOCK)) as Address;
}

/** The reverse of `addressOf`; negative for an address that it never gives. */
export function indexOf(address: Address): number {
  const offset = address - FIRST_ADDRESS;
  return offset < 0 || offset > 0xffff || offset % 256 >= NODES_PER_BLOCK
    ? -1
    : (offset >> 8) * NODES_PER_BLOCK + (offset % 256);
}
