/** Finds paths to one destination. */
import type { Address } from '../../base/address.ts';
import type { Timer } from '../../base/scheduler.ts';
import type { Node } from '../../core/plugin.ts';
import { type CandidatePath, CandidatePaths, UNKNOWN_ROUND_TRIP_MS } from './candidate-paths.ts';
import type { ReceiptsContext } from './context.ts';
import type { Path } from './path-weights.ts';
import { type SearchMode, SearchPolicy } from './search-policy.ts';

const LOOK_AGAIN_MS = 100;
/** After a good path, a lighter one is awaited for this many NODE_TRAVERSAL_TIMEs. */
const CHOOSING = { narrow: 2, wide: 4 };

export interface SearchListener {
  wantsPath(): boolean;
  takesGuesses(): boolean;
  pathFound(): void;
}

export class PathSearch {
  readonly candidates: CandidatePaths;
  readonly policy: SearchPolicy;
  private readonly node: Node;
  /** A search is ending at this moment with this path. Even if it is suspect, it is the best that there is. */
  private outcome: CandidatePath | undefined;
  private running: { readonly since: number; isChoosing: boolean; timer?: Timer } | undefined;

  constructor(
    private readonly context: ReceiptsContext,
    private readonly destination: Address,
    private readonly listener: SearchListener,
  ) {
    this.node = context.node;
    this.candidates = new CandidatePaths(context.node, context.blame);
    this.policy = new SearchPolicy(context);
  }

  start(): void {
    if (this.running) return;
    this.running = { since: this.node.now, isChoosing: false };
    this.attempt();
  }

  take(): CandidatePath | undefined {
    const spare = this.running ? undefined : this.candidates.lightest();
    const best = this.outcome ?? (spare?.isSuspect ? undefined : spare);
    this.outcome = undefined;
    if (best) this.candidates.remove(best.path);
    return best;
  }

  private attempt(): void {
    const { node, destination } = this;
    const mode = this.policy.next();
    const found = (path: Path, afterMs: number) => this.found(path, afterMs, mode);
    const isWanted = this.listener.wantsPath();
    const guess = isWanted && this.listener.takesGuesses() ? this.guess(mode) : undefined;
    if (!isWanted) this.giveUp();
    else if (guess) this.end(guess);
    else if (node.now < mode.notBefore || !this.context.requester.ask({ ...mode, destination, found }))
      this.wait(LOOK_AGAIN_MS * (0.5 + node.random.fraction()), () => this.attempt());
    else {
      node.emit({ type: 'searching', destination, hopLimit: mode.ring, repair: false });
      this.policy.asked(mode);
      this.wait(mode.waitMs, () => this.timedOut(mode));
    }
  }

  /** While a request must wait in any case, the limits on a guess's length and on the time spent guessing do not apply. */
  private guess({ notBefore, ring }: SearchMode): CandidatePath | undefined {
    const { node, linkCache, blame } = this.context;
    const mustWait = node.now < notBefore;
    if (!mustWait && this.policy.hasGuessedTooLong) return undefined;
    const weights = blame.weights();
    const path = linkCache.guess(node.address, this.destination, weights);
    if (!path || path.length - 1 > (mustWait ? node.parameters.netDiameter : ring)) return undefined;
    if (weights.isSuspect(path)) return undefined;
    this.policy.guessed();
    return { path, foundAt: node.now, roundTripMs: UNKNOWN_ROUND_TRIP_MS, isGuess: true };
  }

  private found(path: Path, afterMs: number, { wide }: SearchMode): void {
    this.candidates.add(path, afterMs);
    if (!this.running || this.running.isChoosing || this.candidates.lightest()?.isSuspect !== false) return;
    this.running.isChoosing = true;
    this.wait((wide ? CHOOSING.wide : CHOOSING.narrow) * this.node.parameters.nodeTraversalTimeMs, () => this.end());
  }

  /** Beyond a ring there may be a lighter path than any within it. */
  private timedOut({ ring }: SearchMode): void {
    const isAnswered = this.candidates.lightest() !== undefined;
    this.policy.missed(isAnswered);
    if (isAnswered && ring >= this.node.parameters.netDiameter) this.end();
    else this.attempt();
  }

  private wait(delayMs: number, action: () => void): void {
    if (!this.running) return;
    this.running.timer?.cancel();
    this.running.timer = this.node.after(delayMs, action);
  }

  private giveUp(): void {
    this.running = undefined;
    this.node.emit({ type: 'unreachable', destination: this.destination, repair: false });
  }

  private end(outcome: CandidatePath | undefined = this.candidates.lightest()): void {
    const { node, destination } = this;
    const afterMs = node.now - (this.running?.since ?? node.now);
    this.running = undefined;
    node.emit({ type: 'found', destination, afterMs, repair: false });
    this.outcome = outcome;
    this.listener.pathFound();
    this.outcome = undefined;
  }
}
