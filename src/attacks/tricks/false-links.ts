/** Tricks that send in others' names, and so stay out of the trail. The links that they make up join honest nodes. */
import { type Address, BROADCAST } from '../../base/address.ts';
import { Cache } from '../../base/cache.ts';
import type { Envelope, Hooks } from '../../core/plugin.ts';
import { extensionOf } from '../../core/wire/layout.ts';
import { RREP } from '../../core/wire/messages.ts';
import { RETURN, TRAIL } from '../../defenses/receipts/messages.ts';
import { copyIn, type FloodCopy, floodName } from '../insider/receipts/frames.ts';
import { MAX_FLOODS } from '../insider/receipts/shortcut.ts';
import { Aliases } from '../spoofing.ts';
import { isInTransit } from '../transit.ts';
import type { Trick, TrickContext } from './trick.ts';

/** `echo` gives what it sends for the first copy of a flood. */
function repeatingAsOthers(
  { node, reportMisdeed }: TrickContext,
  text: string,
  echo: (copy: FloodCopy) => Omit<Envelope, 'to'>,
): Hooks {
  /** In whose name each flood went on. */
  const floods = new Cache<string, Address>(node, MAX_FLOODS, () => node.parameters.pathDiscoveryTimeMs);
  const aliases = new Aliases(node);
  return {
    receive(envelope, next) {
      const copy = copyIn(envelope, node.address);
      if (!copy) return next(envelope);
      if (floods.has(copy.flood)) return;
      const echoed = echo(copy);
      floods.set(copy.flood, echoed.from);
      reportMisdeed(text);
      aliases.transmitAs(echoed.from, BROADCAST, echoed.message);
    },
    /** It carries a reply over the link that it made up. */
    overhear({ from, to, message }) {
      if (!RREP.is(message) || !isInTransit(message, node.address)) return;
      const returnPath = extensionOf(message, RETURN);
      const flood = returnPath && floodName(message.originator, returnPath.id);
      if (!flood || floods.get(flood) !== to) return;
      floods.set(flood, node.address);
      aliases.transmitAs(from, to, message);
    },
    transmit: (envelope, next) => next(aliases.relabel(envelope)),
  };
}

export const hide: Trick = (context) =>
  repeatingAsOthers(context, 'repeats a flood in its last sender’s name', ({ from, request }) => ({
    from,
    message: request,
  }));

export const usurp: Trick = (context) =>
  repeatingAsOthers(context, 'repeats a flood in its first sender’s name', ({ request, answer }) => ({
    from: answer ? request.destination : request.originator,
    message: { ...request, hopCount: 0, extensions: request.extensions.filter((part) => !TRAIL.is(part)) },
  }));
