/** The paper gives no values. docs/defenses/backbone.md has the reason for each. A round is one HELLO interval. */
import type { Node } from '../../core/plugin.ts';

/** Equation 1. */
export const C1 = 2.5;
export const C2 = 3;

export const THRESHOLD = {
  suspicious: 0.4,
  demotion: 0.7,
  promotion: 0.9,
  removing: 0.65,
  lowBattery: 0.2,
  helloLoss: 0.2,
} as const;

/** How much a monitor must have seen before it thinks ill, or well, of a node. */
export const EVIDENCE = { packets: 24, lapses: 6, replies: 12, relayed: 4 } as const;

export const ROUNDS = {
  /** A neighbour that has been silent for this long is gone. */
  neighbor: 3,
  /** What a monitor saw counts half as much after this long. */
  halfLife: 15,
  /** A member shows its chain this often. */
  chain: 4,
  /** An appointment, a verdict or a block rides on this many HELLOs. */
  repeat: 3,
  sleep: 20,
  awake: 8,
  takeOver: 4,
  /** How long a CBBN serves before it must be needed anew. */
  tenure: 40,
  regroup: 5,
  rejoin: 4,
  /** How long news of a BBN holds. */
  news: 10,
  /** How long an accusation or a dismissal holds. */
  verdict: 60,
} as const;

export const roundsMs = (node: Node, rounds: number): number => rounds * node.parameters.helloIntervalMs;

/** A member of this level appoints nobody: equation 2 has left it 4 % of a seed's trust. */
export const LOWEST_LEVEL = 5;
/** Each has a /16 of 10.128.0.0/9 as its pool. */
export const MAX_SEEDS = 128;
