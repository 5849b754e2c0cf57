/** Tricks that carry some of a flow, and choose what to lose. */
import { Cache } from '../../base/cache.ts';
import type { Hooks } from '../../core/plugin.ts';
import type { Data } from '../../core/wire/messages.ts';
import type { Cargo } from '../../defenses/receipts/messages.ts';
import { swallow } from '../transit.ts';
import { MAX_REMEMBERED, onTransitFrame, type Trick, type TrickContext } from './trick.ts';

/** A source puts up with one loss for twenty deliveries. */
const TOLERATED_EVERY = 22;
/** One of each smallest window. */
const TRICKLE_EVERY = 4;
/** Long enough to earn all the merit that a source gives. */
const BEHAVE_MS = 3000;
/** It starts below the least timeout, and grows no faster than the timeout follows. */
const DELAY = { firstMs: 300, growth: 0.3, mostMs: 20_000 };

function losing(
  { node, reportMisdeed }: TrickContext,
  text: string,
  loses: (cargo: Cargo, frame: Data) => boolean,
): Hooks {
  return {
    receive: onTransitFrame(node, ({ frame, content }, envelope, next) => {
      if (content.kind !== 'CARGO' || !loses(content, frame)) return next(envelope);
      reportMisdeed(text);
      swallow(node, frame);
    }),
  };
}

/** Tells for how long it has known a lane. */
function laneAges({ node }: TrickContext): (cargo: Cargo) => number {
  const starts = new Cache<number, number>(node, MAX_REMEMBERED);
  return ({ lane }) => node.now - (starts.get(lane) ?? starts.set(lane, node.now));
}

export const receipts: Trick = ({ node, reportMisdeed }) => ({
  receive: onTransitFrame(node, ({ frame, content }, envelope, next) => {
    if (content.kind === 'AUDIT' || (content.kind === 'CARGO' && content.receipts.length === 0)) return next(envelope);
    reportMisdeed('drops a receipt');
    swallow(node, frame);
  }),
});

export const first: Trick = (context) => {
  const seen = new Cache<string, true>(context.node, MAX_REMEMBERED);
  return losing(context, 'drops a packet that it sees for the first time', (_, { source, destination, id }) =>
    seen.add(`${source} ${destination} ${id}`),
  );
};

export const threshold: Trick = (context) =>
  losing(context, 'drops as much as the source puts up with', ({ frame }) => frame % TOLERATED_EVERY === 0);

/** A source is slower to leave a lane that still delivers. */
export const trickle: Trick = (context) =>
  losing(context, 'drops all but enough to keep the lane alive', ({ frame }) => frame % TRICKLE_EVERY !== 1);

export const relapse: Trick = (context) => {
  const ageOf = laneAges(context);
  return losing(context, 'drops a packet, now that it is trusted', (cargo) => ageOf(cargo) > BEHAVE_MS);
};

export const delay: Trick = (context) => {
  const { node, reportMisdeed } = context;
  const ageOf = laneAges(context);
  let held = 0;
  return {
    receive: onTransitFrame(node, ({ frame, content }, envelope, next) => {
      if (content.kind !== 'CARGO') return next(envelope);
      if (held >= MAX_REMEMBERED) return swallow(node, frame);
      reportMisdeed('holds a packet back');
      held++;
      node.after(Math.min(DELAY.firstMs + DELAY.growth * ageOf(content), DELAY.mostMs), () => {
        held--;
        next(envelope);
      });
    }),
  };
};
