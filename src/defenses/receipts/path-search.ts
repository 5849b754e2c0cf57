/** Finds paths to one destination. */

import type { Address } from '../../base/address.ts';
import type { Timer } from '../../base/scheduler.ts';
import type { Node } from '../../core/plugin.ts';
import { type CandidatePath, CandidatePaths, UNKNOWN_ROUND_TRIP_MS } from './candidate-paths.ts';
import type { Path } from './path-weights.ts';
import { type SearchMode, SearchPolicy } from './search-policy.ts';
import type { SenderContext } from './sender-context.ts';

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
  readonly effort: SearchPolicy;
  private readonly node: Node;
  /** A search is ending at this moment with this path. Even if it is suspect, it is the best that there is. */
  private outcome: CandidatePath | undefined;
  private running: { readonly since: number; isChoosing: boolean; timer?: Timer } | undefined;

  constructor(
    private readonly office: SenderContext,
    private readonly destination: Address,
    private readonly client: SearchListener,
  ) {
    this.node = office.node;
    this.candidates = new CandidatePaths(office.node, office.blame);
    this.effort = new SearchPolicy(office);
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
    const manner = this.effort.next();
    const found = (path: Path, afterMs: number) => this.found(path, afterMs, manner);
    const isWanted = this.client.wantsPath();
    const guess = isWanted && this.client.takesGuesses() ? this.guess(manner) : undefined;
    if (!isWanted) this.giveUp();
    else if (guess) this.end(guess);
    else if (node.now < manner.notBefore || !this.office.seeker.ask({ ...manner, destination, found }))
      this.wait(LOOK_AGAIN_MS * (0.5 + node.random.fraction()), () => this.attempt());
    else {
      node.emit({ type: 'searching', destination, hopLimit: manner.ring, repair: false });
      this.effort.asked(manner);
      this.wait(manner.waitMs, () => this.timedOut(manner));
    }
  }

  /** While a request must wait in any case, a guess may be long, and guessing may go on. */
  private guess({ notBefore, ring }: SearchMode): CandidatePath | undefined {
    const { node, atlas, blame } = this.office;
    const mustWait = node.now < notBefore;
    if (!mustWait && this.effort.isTiredOfGuessing) return undefined;
    const weights = blame.weights();
    const path = atlas.guess(node.address, this.destination, weights);
    if (!path || path.length - 1 > (mustWait ? node.parameters.netDiameter : ring)) return undefined;
    if (weights.isSuspect(path)) return undefined;
    this.effort.guessed();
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
    this.effort.missed(isAnswered);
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
    this.client.pathFound();
    this.outcome = undefined;
  }
}
