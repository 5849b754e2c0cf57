/** Random attackers and flows. Neither the defense nor the kind of attack plays a part in any draw. */
import { below, seededRandom, shuffled } from '../../base/random.ts';
import type { AttackChoice } from '../../runtime/node/choices.ts';
import type { Flow, Plan, PlannedNode } from './plan.ts';

export type Amount = { readonly count: number } | { readonly share: number };

export interface AttackerGroup {
  readonly count: Amount;
  readonly attack?: AttackChoice;
  /** Whether these attackers stay where they start. */
  readonly still?: boolean;
}

/** How a flow sends, as a scenario writes it. */
export interface Pace {
  readonly rate?: number;
  readonly size?: number;
  readonly start?: number;
  readonly stop?: number;
}

type Fail = (cause: string) => never;

const DEFAULT_FLOW = { perSecond: 4, size: 512, startMs: 1000 } as const;
/** Random flows start within this time, or a tenth of the run. */
const START_SPREAD_MS = 10_000;
const BLACK_HOLE: AttackChoice = { name: 'blackhole', options: {} };

function defaultStart(durationMs: number): number {
  return Math.min(DEFAULT_FLOW.startMs, durationMs / 10);
}

/** By default it stops a second before the end, so that the last packet can arrive. */
export function flowOf(from: number, to: number, pace: Pace, durationMs: number): Flow {
  const { rate = DEFAULT_FLOW.perSecond, size = DEFAULT_FLOW.size, start = defaultStart(durationMs) } = pace;
  const stop = pace.stop ?? durationMs - Math.min(1000, Math.max(0, durationMs - start) / 2);
  return { from, to, perSecond: rate, size, startMs: start, stopMs: Math.min(stop, durationMs) };
}

/** Rounds a share to whole nodes, and a half upwards: even 29% of 50, which floating point puts just below 14.5. */
function countOf(amount: Amount, nodes: number): number {
  return 'count' in amount ? amount.count : Math.round(amount.share * nodes + 1e-9);
}

/** The groups take nodes from one shuffled list, so a run with more attackers has all those of a run with fewer. */
export function withAttackers(plan: Plan, groups: readonly AttackerGroup[], fail: Fail): PlannedNode[] {
  const nodes = [...plan.nodes];
  const counts = groups.map(({ count }) => countOf(count, nodes.length));
  const wanted = counts.reduce((sum, count) => sum + count, 0);
  const spared = new Set([...plan.flows.flatMap(({ from, to }) => [from, to]), ...(plan.anchors ?? [])]);
  const free = [...nodes.keys()].filter((index) => !spared.has(index) && !nodes[index]?.attack);
  if (wanted > free.length)
    fail(
      `${wanted} wanted, but only ${free.length} of the ${nodes.length} nodes are honest and no end of a flow${plan.anchors ? ', and no anchor' : ''}`,
    );
  const row = shuffled(seededRandom(plan.seed, 'attackers'), free);
  for (const [group, { attack = BLACK_HOLE, still }] of groups.entries()) {
    for (const index of row.splice(0, counts[group])) {
      nodes[index] = { ...(nodes[index] as PlannedNode), attack, ...(still && { track: undefined }) };
    }
  }
  return nodes;
}

/** Each flow has its own random stream, so that more flows or more attackers leave the others as they were. */
export function randomFlows(plan: Plan, wanted: Pace & { readonly count: number }, fail: Fail): Flow[] {
  const { nodes, seed, durationMs } = plan;
  const honest = [...nodes.keys()].filter((index) => !nodes[index]?.attack);
  if (wanted.count > 0 && honest.length < 2) fail(`a flow needs two honest nodes, but there are ${honest.length}`);
  const earliestMs = wanted.start ?? defaultStart(Math.min(durationMs, wanted.stop ?? Infinity));
  const spreadMs = Math.min(START_SPREAD_MS, durationMs / 10, ((wanted.stop ?? durationMs) - earliestMs) / 2);
  const taken = new Set<string>();
  return Array.from({ length: wanted.count }, (_, index) => {
    const random = seededRandom(seed, 'flows', index);
    const start = earliestMs + random.fraction() * Math.max(0, spreadMs);
    const end = () => {
      const [first, spare] = [below(random, nodes.length), honest[below(random, honest.length)] as number];
      return nodes[first]?.attack ? spare : first;
    };
    // No pair is used twice while another is free.
    if (taken.size === honest.length * (honest.length - 1)) taken.clear();
    let [from, to] = [end(), end()];
    while (from === to || taken.has(`${from} ${to}`)) [from, to] = [end(), end()];
    taken.add(`${from} ${to}`);
    return flowOf(from, to, { ...wanted, start }, durationMs);
  });
}
