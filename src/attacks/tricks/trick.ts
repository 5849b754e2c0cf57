import type { Address } from '../../base/address.ts';
import type { Envelope, Hooks, Next, Node } from '../../core/plugin.ts';
import type { Data } from '../../core/wire/messages.ts';
import type { ReportEntry } from '../../defenses/receipts/messages.ts';
import { type Haul, haulIn } from '../insider/receipts/frames.ts';
import type { InsiderKeys } from '../insider/receipts/keys.ts';
import { Shortcut, type Twists } from '../insider/receipts/shortcut.ts';
import { swallow } from '../transit.ts';

/** What it leaves to the defense beneath is done honestly, but without jitter: so it rushes on true trails. */
export type Trick = (tools: Tools) => Hooks;

export interface Tools {
  readonly node: Node;
  readonly keyring: InsiderKeys;
  /** Emits a misdeed that bears the trick's name. */
  confess(text: string): void;
}

/** Of lanes or packets, in any one table of a trick. */
export const MAX_REMEMBERED = 4096;

export type Handler = (haul: Haul, envelope: Envelope, next: Next<Envelope>) => void;

/** A hook that gives others' data frames to the handler, and lets all else pass. */
export function onHaul(node: Node, handle: Handler) {
  return (envelope: Envelope, next: Next<Envelope>): void => {
    const haul = haulIn(envelope, node.address);
    if (haul) handle(haul, envelope, next);
    else next(envelope);
  };
}

/** Answers a lane's frame with a report that holds nothing but its own word. */
export function reportBack(
  { node, keyring }: Tools,
  to: Address,
  { source, destination }: Data,
  lane: number,
  word: Omit<ReportEntry, 'tag'>,
): void {
  node.transmit(to, keyring.report(to, { source, destination, lane, entries: [] }, word));
}

/** For a trick that delivers nothing, and so can offer paths that do not exist. */
export function cutting({ node, keyring }: Tools, twists: Twists, handle?: Handler): Hooks {
  const shortcut = new Shortcut(node, keyring, twists);
  const receive = onHaul(node, handle ?? (({ frame }) => swallow(node, frame)));
  return {
    receive(envelope, next) {
      if (!shortcut.take(envelope)) receive(envelope, next);
    },
    overhear: (envelope) => void shortcut.take(envelope),
  };
}
