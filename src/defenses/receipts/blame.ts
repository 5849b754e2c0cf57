/** A source's record of faulty links, and its estimate of which end of each is to blame. */
import type { Address } from '../../base/address.ts';
import { Cache, type Clock, type PackedKey } from '../../base/cache.ts';
import type { Distrust } from '../../core/plugin.ts';
import { EIGHTHS, linkKey, MOST_TOLD, type Path, Weights, type WeightTable } from './path-weights.ts';

const MAX_LINKS = 256;
const MAX_NODES = 1024;
/** A link's own blame fades soon, since links come and go. What it says of its ends lasts. */
const HALF_LIFE_MS = { link: 10_000, ends: 600_000 };
/** Less blame than this weighs nothing, so that ordinary breaks do not swell the requests. */
const LEAST_BLAME = 0.5;
/** The share of its blame that each relay loses when a packet is delivered through it. */
const WEAR = 0.1;
/** The blame that any node is thought to deserve, before its record is looked at. */
const DOUBT = 0.3;
/** A good record, however earned, never excuses all of a fault. */
const LEAST_SHARE = 0.1;
const MAX_MERIT = 10;
const ROUNDS = 3;
/** New blame shows at once; what has worn or faded, after this time. */
const SUMMARY_MS = 1000;

interface BlamedNode {
  readonly node: Address;
  /** Its recent successes. */
  merit: number;
  blame: number;
}

interface Fault {
  readonly one: Address;
  readonly other: Address;
  /** The link's two ends, leaving out the source and the destination. */
  suspects: readonly BlamedNode[];
  /** The end from which no report came, if that was the fault. */
  silent?: Address;
  ofLink: number;
  ofEnds: number;
  /** The first suspect's share of `ofEnds`. */
  share: number;
}

export class Blame {
  private readonly faults: Cache<PackedKey, Fault>;
  private readonly suspects: Cache<Address, BlamedNode>;
  private fadedAt = 0;
  private summary: { readonly table: WeightTable; readonly madeAt: number } | undefined;

  constructor(private readonly clock: Clock) {
    this.faults = new Cache(clock, MAX_LINKS);
    this.suspects = new Cache(clock, MAX_NODES);
  }

  /** The link from `path[at]` onward has failed. If its ends have equal records, each gets the blame `toEachEnd`. */
  charge(path: Path, at: number, toEachEnd: number, wasSilent = false): void {
    this.fade();
    const [one, other] = path.slice(at, at + 2).sort((a, b) => a - b) as [Address, Address];
    const key = linkKey(one, other);
    const fault = this.faults.get(key) ?? { one, other, suspects: [], ofLink: 0, ofEnds: 0, share: 0.5 };
    fault.suspects = [one, other]
      .filter((node) => node !== path[0] && node !== path.at(-1))
      .map((node) => this.suspect(node));
    fault.silent = wasSilent ? path[at + 1] : undefined;
    fault.ofLink += 1;
    fault.ofEnds += 2 * toEachEnd;
    for (const suspect of fault.suspects) suspect.merit /= 1 + toEachEnd;
    this.faults.set(key, fault);
    this.summary = undefined;
  }

  /** A packet has arrived by this path. */
  credit(path: Path): void {
    const relays = path.slice(1, -1).map((node) => this.suspect(node));
    for (const relay of relays) relay.merit = Math.min(relay.merit + 1, MAX_MERIT);
    for (const fault of this.faults.values()) {
      const [first, second] = fault.suspects as [BlamedNode, BlamedNode];
      const share = (relays.includes(first) ? fault.share : 0) + (relays.includes(second) ? 1 - fault.share : 0);
      fault.ofEnds *= 1 - WEAR * share;
    }
  }

  table(): WeightTable {
    const { now } = this.clock;
    if (!this.summary || this.summary.madeAt <= now - SUMMARY_MS) {
      this.fade();
      this.summary = { table: tableOf(this.faults.values()), madeAt: now };
    }
    return this.summary.table;
  }

  weights(): Weights {
    return new Weights(this.table());
  }

  /** This works on a copy, because a summary changes the shares, and an operator's question must change nothing. */
  distrusts(): Distrust[] {
    const faults = structuredClone(this.faults.values());
    fadeBy(faults, this.clock.now - this.fadedAt);
    return tableOf(faults).nodes.map(({ node, blame }) => ({
      suspect: node,
      blocked: false,
      reason: `packets were lost on its links (blame ${(blame / EIGHTHS).toFixed(1)})`,
    }));
  }

  private suspect(node: Address): BlamedNode {
    return this.suspects.get(node) ?? this.suspects.set(node, { node, merit: 0, blame: 0 });
  }

  private fade(): void {
    fadeBy(this.faults.values(), this.clock.now - this.fadedAt);
    this.fadedAt = this.clock.now;
  }
}

function fadeBy(faults: readonly Fault[], elapsedMs: number): void {
  const [link, ends] = [2 ** (-elapsedMs / HALF_LIFE_MS.link), 2 ** (-elapsedMs / HALF_LIFE_MS.ends)];
  for (const fault of faults) {
    fault.ofLink *= link;
    fault.ofEnds *= ends;
  }
}

function tableOf(faults: readonly Fault[]): WeightTable {
  for (let round = 0; round < ROUNDS; round++) {
    addUp(faults);
    for (const fault of faults) fault.share = shareOf(fault);
  }
  addUp(faults);
  const suspects = [...new Set(faults.flatMap((fault) => fault.suspects))];
  return {
    nodes: heaviest(suspects, ({ blame }) => blame, MOST_TOLD.nodes).map(([{ node }, blame]) => ({ node, blame })),
    links: heaviest(faults, ({ ofLink }) => ofLink, MOST_TOLD.links).map(([{ one, other }, blame]) => ({
      one,
      other,
      blame,
    })),
  };
}

function addUp(faults: readonly Fault[]): void {
  for (const { suspects } of faults) for (const suspect of suspects) suspect.blame = 0;
  for (const { suspects, ofEnds, share } of faults) {
    if (suspects[0]) suspects[0].blame += ofEnds * share;
    if (suspects[1]) suspects[1].blame += ofEnds * (1 - share);
  }
}

/** A node that is found at other faulty links takes this one too, and so clears its neighbour. */
function shareOf({ suspects: [first, second], ofEnds, share, silent }: Fault): number {
  if (!first || !second) return 1;
  const odds = (suspect: BlamedNode, own: number) =>
    ((suspect.node === silent ? 3 : 1) * DOUBT + suspect.blame - ofEnds * own) / (1 + suspect.merit);
  const [a, b] = [odds(first, share), odds(second, 1 - share)];
  return Math.min(Math.max(a / (a + b), LEAST_SHARE), 1 - LEAST_SHARE);
}

/** Each with its blame as it goes on the wire. */
function heaviest<T>(all: readonly T[], blameOf: (one: T) => number, most: number): [T, number][] {
  return all
    .filter((one) => blameOf(one) >= LEAST_BLAME)
    .sort((a, b) => blameOf(b) - blameOf(a))
    .slice(0, most)
    .map((one) => [one, Math.min(Math.round(EIGHTHS * blameOf(one)), 255)]);
}
