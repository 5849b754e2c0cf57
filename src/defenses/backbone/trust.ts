/** Equations 1, 2, 3 and 5. Equation 4 is in addresses.ts. */
import { C1, C2, EVIDENCE } from './constants.ts';

/** The paper's F_DPs, R_DPs, R_RREQs and S_RREPs. */
export interface Counts {
  forwardedPackets: number;
  receivedPackets: number;
  /** In how many rounds a packet went missing. A burst that meets a broken link is only one. */
  lapses: number;
  receivedRequests: number;
  sentReplies: number;
}

export interface Rank {
  readonly level: number;
  readonly trust: number;
}

export const SEED_RANK: Rank = { level: 1, trust: 1 };

/** Equation 1. A ratio that rests on too little evidence counts as 1. */
export function monitoringTrust(counts: Counts): number {
  const { forwardedPackets, receivedPackets, lapses, receivedRequests, sentReplies } = counts;
  const isTested = receivedPackets >= EVIDENCE.packets && lapses >= EVIDENCE.lapses;
  const data = isTested ? Math.tanh((C1 * forwardedPackets) / receivedPackets) : 1;
  const control = sentReplies < EVIDENCE.replies ? 1 : Math.tanh((C2 * receivedRequests) / sentReplies);
  return data * control;
}

/** Equations 2 and 3. */
export function rankBelow(chooser: Rank, mtv: number): Rank {
  return { level: chooser.level + 1, trust: (chooser.trust * mtv) / chooser.level };
}

/** Equation 5. One node's trust value stands as it is. */
export function combinedTrust(values: readonly number[]): number {
  const sum = values.reduce((total, value) => total + value, 0);
  return values.length > 1 ? Math.max(Math.tanh(sum), ...values) : sum;
}
