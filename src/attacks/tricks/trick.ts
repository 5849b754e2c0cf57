/** What the tricks of `saboteur` have in common. */
import type { Address } from '../../base/address.ts';
import type { Envelope, Hooks, Next, Node } from '../../core/plugin.ts';
import type { Data } from '../../core/wire/messages.ts';
import type { ReportEntry } from '../../defenses/receipts/messages.ts';
import { type TransitFrame, transitFrameIn } from '../insider/receipts/frames.ts';
import type { InsiderKeys } from '../insider/receipts/keys.ts';
import { Shortcut, type ShortcutHooks } from '../insider/receipts/shortcut.ts';
import { swallow } from '../transit.ts';

/** What it leaves to the defense beneath is done honestly, but without jitter: so it rushes on true trails. */
export type Trick = (context: TrickContext) => Hooks;

export interface TrickContext {
  readonly node: Node;
  readonly keys: InsiderKeys;
  /** Emits a misdeed that bears the trick's name. */
  reportMisdeed(text: string): void;
}

/** The most lanes or packets that any one table of a trick holds. */
export const MAX_REMEMBERED = 4096;

export type FrameHandler = (transit: TransitFrame, envelope: Envelope, next: Next<Envelope>) => void;

/** A hook that gives others' data frames to the handler, and lets all else pass. */
export function onTransitFrame(node: Node, handle: FrameHandler) {
  return (envelope: Envelope, next: Next<Envelope>): void => {
    const transit = transitFrameIn(envelope, node.address);
    if (transit) handle(transit, envelope, next);
    else next(envelope);
  };
}

/** Answers a lane's frame with a report that holds only its own entry. */
export function reportBack(
  { node, keys }: TrickContext,
  to: Address,
  { source, destination }: Data,
  lane: number,
  ownEntry: Omit<ReportEntry, 'tag'>,
): void {
  node.transmit(to, keys.report(to, { source, destination, lane, entries: [] }, ownEntry));
}

/** For a trick that delivers nothing, and so can offer paths that do not exist. */
export function withShortcut({ node, keys }: TrickContext, hooks: ShortcutHooks, handle?: FrameHandler): Hooks {
  const shortcut = new Shortcut(node, keys, hooks);
  const receive = onTransitFrame(node, handle ?? (({ frame }) => swallow(node, frame)));
  return {
    receive(envelope, next) {
      if (!shortcut.take(envelope)) receive(envelope, next);
    },
    overhear: (envelope) => void shortcut.take(envelope),
  };
}
