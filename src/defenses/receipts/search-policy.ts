/** Chooses the range, flags and timing of each request. A search starts cheaply, and ends with floods that no relay can keep from the source. */
import type { ReceiptsContext } from './context.ts';
import type { Seek } from './messages.ts';

/** The misses after which every other answer is flooded, every flood is thorough, and relays check their links. */
const MISSES = { wide: 2, thorough: 3, wary: 2 };
/** A source stays wary for this long, because made-up links outlast one search. */
const WARY_MS = 20_000;
/** The checks of links are lost on a slow channel, and their flood with them. So each such lag puts them off by a miss. */
const LAG_FOR_A_MISS_MS = 50;
const GUESSING = { ms: 300, timesLag: 2 };
/** From this miss on, the time between two requests doubles. */
const BACKOFF = { from: 2, firstMs: 500, mostMs: 4000 };
const LONGEST_PAUSE_MS = 8000;
/** On a channel that is this busy, a miss counts half: it says little about attackers. */
const HALVING_PAUSE_MS = 1000;
/** A request is given the time to cross this many hops, at most. A later answer counts all the same. */
const PATIENT_HOPS = 6;

export interface SearchMode extends Pick<Seek, 'ring' | 'wide' | 'thorough' | 'picky' | 'wary'> {
  readonly notBefore: number;
  readonly waitMs: number;
}

export class SearchPolicy {
  /** How far off the destination is thought to be. */
  hops = Infinity;
  /** Requests that have brought no path above suspicion, since one last delivered. */
  private misses = 0;
  private wasWide = false;
  private askedAt = -Infinity;
  /** The first guess since the last request or delivery. */
  private guessedAt = Infinity;
  private waryUntil = -Infinity;

  constructor(private readonly context: Pick<ReceiptsContext, 'node' | 'load' | 'lag'>) {}

  next(): SearchMode {
    const { node, load } = this.context;
    const { misses } = this;
    const ring = Math.min(this.hops + 1, node.parameters.netDiameter);
    const wide = misses >= MISSES.wide && !this.wasWide;
    const thorough = misses >= MISSES.thorough;
    const cost = (wide ? 2 : 1) * (thorough ? 2 : 1);
    const backoffMs =
      misses < BACKOFF.from ? 0 : Math.min(BACKOFF.firstMs * 2 ** Math.floor(misses - BACKOFF.from), BACKOFF.mostMs);
    return {
      ring,
      wide,
      thorough,
      picky: misses === 0,
      wary: node.now < this.waryUntil,
      notBefore: this.askedAt + Math.max(backoffMs, Math.min(cost * load.pauseMs, LONGEST_PAUSE_MS)),
      waitMs: (2 + cost) * node.parameters.nodeTraversalTimeMs * Math.min(ring, PATIENT_HOPS),
    };
  }

  /** Whether guesses, which anyone can mislead, have put off a request for long enough. */
  get hasGuessedTooLong(): boolean {
    const { node, lag } = this.context;
    return node.now > this.guessedAt + GUESSING.ms + GUESSING.timesLag * lag.ms;
  }

  guessed(): void {
    this.guessedAt = Math.min(this.guessedAt, this.context.node.now);
  }

  asked({ wide }: SearchMode): void {
    this.askedAt = this.context.node.now;
    this.guessedAt = Infinity;
    this.wasWide = wide;
    this.hops = Infinity;
  }

  missed(wasAnswered: boolean): void {
    const { node, load, lag } = this.context;
    this.misses += 1 / (1 + load.pauseMs / HALVING_PAUSE_MS);
    if (!wasAnswered && this.misses > MISSES.wary + lag.ms / LAG_FOR_A_MISS_MS) this.waryUntil = node.now + WARY_MS;
  }

  succeeded(hops: number): void {
    this.misses = 0;
    this.guessedAt = Infinity;
    this.hops = hops;
  }
}
