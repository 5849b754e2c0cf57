/** Tricks on the search for a path. Each also drops whatever data it gets. */
import { type Address, BROADCAST } from '../../base/address.ts';
import { Cache } from '../../base/cache.ts';
import { extend } from '../../core/wire/layout.ts';
import { SEEK, type SeekAnswer } from '../../defenses/receipts/messages.ts';
import { NO_TAG } from '../../defenses/receipts/proofs.ts';
import { FloodCopy } from '../insider/receipts/frames.ts';
import { forgedAnswer } from '../insider/receipts.ts';
import { MAX_REMEMBERED, type Trick, withShortcut } from './trick.ts';

const MOST_BLAME = 255;
/** Enough to empty a neighbour's budget of signature checks, and to keep it empty while the true answer comes. */
const DRAIN = { atOnce: 22, later: 30, everyMs: 10 };

/** Its copy looks the lightest, so the answer comes its way. */
export const replies: Trick = (context) =>
  withShortcut(context, {
    withholds() {
      context.reportMisdeed('drops an answer');
      return true;
    },
  });

/** Its copy passes every relay's check, and displaces the true ones. Only the source can tell that the tag is wrong. */
export const spoil: Trick = (context) =>
  withShortcut(context, {
    trail(copy) {
      context.reportMisdeed('sends a spoilt copy ahead of the true ones');
      return context.keys.extended(copy, []).map((hop) => ({ ...hop, tag: NO_TAG }));
    },
  });

/** It names a relay that the flood has not passed, to share the blame. */
export const pad: Trick = (context) => {
  const { node, keys, reportMisdeed } = context;
  let framed: Address | undefined;
  return withShortcut(context, {
    trail(copy) {
      const relay = framed ?? copy.from;
      const { originator, destination } = copy.request;
      if (copy.hops.length > 0) framed = copy.from;
      if ([originator, destination, node.address].includes(relay)) return keys.extended(copy, []);
      reportMisdeed('writes another node into the trail');
      return keys.extended(copy, [{ relay, serial: keys.serialOf(relay), tag: NO_TAG }]);
    },
  });
};

/** Ahead of the true request goes one that clears this node, and blames the relays that it has heard. */
export const reweigh: Trick = (context) =>
  withShortcut(context, {
    opening({ from, request, seek, hops }) {
      const { node, keys, reportMisdeed } = context;
      const nodes = [from, ...hops.slice(0, -1).map(({ relay }) => relay)].map((node) => ({ node, blame: MOST_BLAME }));
      const changed = SEEK.of({ ...seek, nodes, links: [] });
      const copy = new FloodCopy(from, extend(request, changed), changed);
      reportMisdeed('changes the weights in a request');
      node.transmit(BROADCAST, keys.withTrail(copy, keys.extended(copy, [])));
    },
  });

/** It meets each request with the last discovery between the same two: that flood again, and its answer. */
export const replay: Trick = (context) => {
  const { node, keys, reportMisdeed } = context;
  const earlier = new Cache<string, { copy: FloodCopy; answer: SeekAnswer }>(node, MAX_REMEMBERED);
  const endsOf = ({ request }: FloodCopy) => `${request.originator} ${request.destination}`;
  return withShortcut(context, {
    opening(copy) {
      const old = earlier.get(endsOf(copy));
      if (!old || copy.answer) return;
      reportMisdeed('replays an old discovery');
      node.transmit(copy.from, keys.reply(copy, old.answer));
      node.transmit(BROADCAST, keys.withTrail(old.copy, keys.extended(old.copy, [])));
    },
    withholds(copy, answer) {
      earlier.set(endsOf(copy), { copy, answer });
      return false;
    },
  });
};

/** Honest relays bring its forged replies to one source, which may then have no checks left for their true ones. */
export const drain: Trick = (context) => {
  const { node, keys, reportMisdeed } = context;
  let victim: Address | undefined;
  return withShortcut(context, {
    opening(copy) {
      if (copy.answer) return;
      victim ??= copy.request.originator;
      if (copy.request.originator !== victim) return;
      reportMisdeed('sends a stream of forged replies');
      const reply = keys.reply(copy, forgedAnswer(node, keys, copy));
      for (let turn = -DRAIN.atOnce; turn < DRAIN.later; turn++)
        node.after(Math.max(0, turn) * DRAIN.everyMs, () => node.transmit(copy.from, reply));
    },
  });
};
