/**
 * Wins routes under `receipts`. A flood goes on at once with its trail cut off, which draws the answer here.
 * An answer covers no trail, so any that it hears goes back along the true one, as if from the next hop.
 */
import { BROADCAST } from '../../../base/address.ts';
import { Cache } from '../../../base/cache.ts';
import type { Envelope, Node } from '../../../core/plugin.ts';
import { extensionOf } from '../../../core/wire/layout.ts';
import { RREP } from '../../../core/wire/messages.ts';
import { ANSWER, RETURN, type SeekAnswer, type TrailHop } from '../../../defenses/receipts/messages.ts';
import { isInTransit } from '../../transit.ts';
import { copyIn, type FloodCopy, floodName } from './frames.ts';
import type { InsiderKeys } from './keys.ts';

export const MAX_FLOODS = 2048;
/** Each gives the source another path through this node. */
const WAYS_BACK = 3;
const MAX_COPIES = 16;

export interface ShortcutHooks {
  /** Sees the first copy of each flood, before it goes on. */
  opening?(copy: FloodCopy): void;
  /** The trail to send, in place of its own hop alone. */
  trail?(copy: FloodCopy): TrailHop[];
  /** Sees each true answer. Returns whether to keep it from the source. */
  withholds?(copy: FloodCopy, answer: SeekAnswer): boolean;
}

export class Shortcut {
  private readonly floods: Cache<string, { copies: FloodCopy[]; isAnswered: boolean }>;

  constructor(
    private readonly node: Node,
    private readonly keys: InsiderKeys,
    private readonly hooks: ShortcutHooks = {},
  ) {
    this.floods = new Cache(node, MAX_FLOODS, () => node.parameters.pathDiscoveryTimeMs);
  }

  /** A frame received or overheard. Returns whether it has dealt with it. */
  take(envelope: Envelope): boolean {
    const { node } = this;
    const { message } = envelope;
    const copy = copyIn(envelope, node.address);
    if (copy) this.relay(copy);
    else if (RREP.is(message) && isInTransit(message, node.address)) {
      const [answer, returnPath] = [extensionOf(message, ANSWER), extensionOf(message, RETURN)];
      if (answer && returnPath) this.carryBack(floodName(message.originator, returnPath.id), answer);
    } else return envelope.to === node.address && this.keys.introduce(envelope);
    return true;
  }

  private relay(copy: FloodCopy): void {
    const { node, keys, hooks } = this;
    const known = this.floods.get(copy.flood);
    if (known) {
      const isUseful = !copy.hops.some(({ relay }) => relay === node.address);
      if (isUseful && known.copies.length < MAX_COPIES) known.copies.push(copy);
      return;
    }
    this.floods.set(copy.flood, { copies: [copy], isAnswered: false });
    hooks.opening?.(copy);
    if (copy.answer && hooks.withholds?.(copy, copy.answer)) return;
    const { destination } = copy.request;
    node.emit({ type: 'misdeed', step: 'rush', destination, text: 'relays a flood at once, with a trail of its own' });
    node.transmit(BROADCAST, keys.withTrail(copy, hooks.trail?.(copy) ?? keys.extended(copy, [])));
  }

  private carryBack(name: string, answer: SeekAnswer): void {
    const { node } = this;
    const flood = this.floods.get(name);
    if (!flood || flood.isAnswered) return;
    flood.isAnswered = true;
    const copies = flood.copies.toSorted((a, b) => a.hops.length - b.hops.length);
    const [shortest] = copies as [FloodCopy];
    if (this.hooks.withholds?.(shortest, answer)) return;
    const { destination } = shortest.request;
    node.emit({ type: 'misdeed', step: 'shorten', destination, text: 'returns a true answer as if from next door' });
    for (const copy of copies.slice(0, WAYS_BACK)) node.transmit(copy.from, this.keys.reply(copy, answer));
  }
}
