/** What a node knows of one flood, and which of its copies it takes. */
import type { Address } from '../../base/address.ts';
import type { Timer } from '../../base/scheduler.ts';
import { extensionOf } from '../../core/wire/layout.ts';
import type { Rreq } from '../../core/wire/messages.ts';
import { ANSWER, type Seek, type SeekAnswer } from './messages.ts';
import { type Path, Weights } from './path-weights.ts';

/** Lighter copies taken: from one neighbour, and in all. */
const MAX_COPIES = { fromEach: 3, inAll: 32 };
/** At its end, copies that are no lighter make spare paths. A source that blames more than a few nodes will need more. */
const SPARES = { usually: 1, ifBlaming: 2, few: 2 };

/** An echo is a neighbour's copy that is as light as this node's own would be. */
export type Use = 'lighter' | 'spare' | 'echo';

/** Where a flood starts and ends. An answer floods from the destination to the originator. */
export function endsOf(request: Rreq): { start: Address; end: Address } {
  const { originator, destination } = request;
  return extensionOf(request, ANSWER)
    ? { start: destination, end: originator }
    : { start: originator, end: destination };
}

export class Flood {
  /** As it was signed, without a trail. */
  readonly request: Rreq;
  readonly weights: Weights;
  /** A request for a flooded answer need only arrive. Any copy will do, and each relay starts its trail anew. */
  readonly ignoresTrail: boolean;
  /** The sender of each copy taken. */
  readonly senders: Address[] = [];
  lightest = Infinity;
  /** The copy that is about to go on, and the echoes heard meanwhile. */
  next: Timer | undefined;
  echoes = 0;
  /** In a thorough flood, the neighbours that have not been heard to have it. */
  unheard: Set<Address> | undefined;

  constructor(
    request: Rreq,
    readonly seek: Seek,
    readonly answer: SeekAnswer | undefined,
    readonly digest: Uint8Array,
    /** Whether it is for this node. */
    readonly endsHere: boolean,
  ) {
    this.request = { ...request, extensions: answer ? [seek, answer] : [seek] };
    this.weights = new Weights(seek);
    this.ignoresTrail = seek.wide && !answer;
  }

  /** Most copies can be ruled out by their length alone. */
  mayUse(hops: number): boolean {
    return this.endsHere || this.next !== undefined || (hops < this.lightest && !this.ignoresTrail);
  }

  useFor(path: Path): Use | undefined {
    const { seek, senders, lightest, ignoresTrail } = this;
    if (senders.length >= MAX_COPIES.inAll) return undefined;
    const weight = this.weights.of(path);
    const taken = senders.reduce((count, sender) => count + Number(sender === path.at(-2)), 0);
    if (weight < lightest && !(ignoresTrail && senders.length > 0))
      return taken < MAX_COPIES.fromEach ? 'lighter' : undefined;
    if (taken > 0) return undefined;
    if (this.endsHere)
      return senders.length <= (seek.nodes.length > SPARES.few ? SPARES.ifBlaming : SPARES.usually)
        ? 'spare'
        : undefined;
    return this.next && !seek.thorough && (ignoresTrail || weight <= lightest + 1) ? 'echo' : undefined;
  }

  cancel(): void {
    this.next?.cancel();
    this.next = undefined;
    this.echoes = 0;
  }
}
