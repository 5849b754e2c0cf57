/** The paths to one destination that have been found and not yet tried. */
import type { Clock } from '../../base/cache.ts';
import type { Blame } from './blame.ts';
import type { Path } from './path-weights.ts';

const MAX_CANDIDATES = 32;
const FRESH_MS = 5000;
/** Assumed for a path that no search of this node has timed, until a receipt tells. */
export const UNKNOWN_ROUND_TRIP_MS = 250;

export interface CandidatePath {
  readonly path: Path;
  readonly foundAt: number;
  readonly roundTripMs: number;
  /** It comes from the link cache, whose links are unverified and may never have existed. */
  readonly isGuess: boolean;
}

export class CandidatePaths {
  private all: CandidatePath[] = [];

  constructor(
    private readonly clock: Clock,
    private readonly blame: Blame,
  ) {}

  add(path: Path, roundTripMs = UNKNOWN_ROUND_TRIP_MS): void {
    this.remove(path);
    this.all = [...this.all, { path, foundAt: this.clock.now, roundTripMs, isGuess: false }].slice(-MAX_CANDIDATES);
  }

  remove(path: Path): void {
    this.all = this.all.filter((other) => other.path.join() !== path.join());
  }

  clear(): void {
    this.all = [];
  }

  /** The fresh path with the lowest weight, under the blame as it stands now. */
  lightest(): (CandidatePath & { readonly isSuspect: boolean }) | undefined {
    const weights = this.blame.weights();
    const [best] = this.all
      .filter(({ foundAt }) => foundAt > this.clock.now - FRESH_MS)
      .map((candidate) => ({ ...candidate, weight: weights.of(candidate.path) }))
      .sort((a, b) => a.weight - b.weight);
    return best && { ...best, isSuspect: weights.isSuspect(best.path) };
  }
}
