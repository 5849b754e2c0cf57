/** Tricks that drop packets, and then keep the audit from telling who did. */
import { Cache } from '../../base/cache.ts';
import type { Hooks } from '../../core/plugin.ts';
import type { ReportEntry } from '../../defenses/receipts/messages.ts';
import { BREAK } from '../insider/receipts.ts';
import { swallow } from '../transit.ts';
import { MAX_REMEMBERED, onTransitFrame, reportBack, type Trick, type TrickContext, withShortcut } from './trick.ts';

const MAX_HELD = 32;
const HOLD_MS = 10_000;

/** It drops on the way out, so the defense beneath reports that it passed everything on. */
export const lie: Trick = ({ node, reportMisdeed }) => ({
  transmit: onTransitFrame(node, ({ frame, content }, envelope, next) => {
    if (content.kind === 'CARGO') return swallow(node, frame);
    if (content.kind === 'AUDIT') reportMisdeed('tells an audit that it passed on what it dropped');
    next(envelope);
  }),
});

/** Drops all data, and answers each audit with this entry. */
function answeringAudits(context: TrickContext, text: string, ownEntry: Omit<ReportEntry, 'tag'>): Hooks {
  return withShortcut(context, {}, ({ frame: data, content }, { from }) => {
    if (content.kind !== 'AUDIT') return swallow(context.node, data);
    context.reportMisdeed(text);
    reportBack(context, from, data, content.lane, ownEntry);
  });
}

export const frame: Trick = (context) =>
  answeringAudits(context, 'tells an audit that the hop before it sent nothing', {
    audited: true,
    seen: 0,
    receipted: 0,
  });

export const silence: Trick = (context) =>
  withShortcut(context, {}, ({ frame: data, content }) => {
    if (content.kind === 'AUDIT') context.reportMisdeed('drops an audit');
    swallow(context.node, data);
  });

/** It waits for the audit: the older a path, the less a break weighs. */
export const excuse: Trick = (context) => answeringAudits(context, 'answers an audit with a broken link', BREAK);

/** It sends the missing packets on just ahead of their audit, so that every node has seen them, and drops the receipts. */
export const stall: Trick = ({ node, reportMisdeed }) => {
  const lanes = new Cache<number, Map<number, () => void>>(node, MAX_REMEMBERED);
  return {
    receive: onTransitFrame(node, ({ frame: data, content }, envelope, next) => {
      if (content.kind === 'RECEIPT') return swallow(node, data);
      const held = lanes.get(content.lane) ?? lanes.set(content.lane, new Map());
      if (content.kind === 'AUDIT') {
        reportMisdeed('lets the packets go just ahead of their audit');
        for (const [number, release] of held) if (number <= content.last && held.delete(number)) release();
        next(envelope);
      } else if (held.size < MAX_HELD) {
        held.set(content.frame, () => next(envelope));
        node.after(HOLD_MS, () => held.delete(content.frame) && swallow(node, data));
      } else swallow(node, data);
    }),
  };
};
