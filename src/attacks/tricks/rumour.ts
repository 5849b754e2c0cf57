/** A trick on the guesses that a source makes from trails, which it has not checked. */
import { type Address, BROADCAST } from '../../base/address.ts';
import { Cache } from '../../base/cache.ts';
import { NO_TAG } from '../../defenses/receipts/proofs.ts';
import { copyIn } from '../insider/receipts/frames.ts';
import { MAX_FLOODS } from '../insider/receipts/shortcut.ts';
import { BREAK } from '../insider/receipts.ts';
import { swallow } from '../transit.ts';
import { onTransitFrame, reportBack, type Trick } from './trick.ts';

const MAX_NAMED = 8;
/** A first copy is checked. So the rumour comes when every neighbour knows the flood. */
const DELAY_MS = 100;

/** It makes itself look next to the ends of every flow, and calls each guess a broken link, for which nobody is blamed. */
export const rumour: Trick = (context) => {
  const { node, keys, reportMisdeed } = context;
  const ends = new Cache<Address, true>(node, MAX_NAMED);
  const floods = new Cache<string, true>(node, MAX_FLOODS, () => node.parameters.pathDiscoveryTimeMs);
  const hop = (relay: Address) => ({ relay, serial: keys.serialOf(relay), tag: NO_TAG });
  const drop = onTransitFrame(node, ({ frame, content }, { from }) => {
    swallow(node, frame);
    if (content.kind !== 'RECEIPT') reportBack(context, from, frame, content.lane, BREAK);
  });
  return {
    receive(envelope, next) {
      drop(envelope, next);
      const copy = copyIn(envelope, node.address);
      if (!copy || !floods.add(copy.flood)) return;
      for (const end of [copy.request.originator, copy.request.destination]) ends.set(end, true);
      reportMisdeed('spreads word of links that it does not have');
      const trail = ends.keys().flatMap((end) => [hop(end), hop(node.address)]);
      node.after(DELAY_MS, () => node.transmit(BROADCAST, keys.withTrail(copy, trail)));
    },
  };
};
