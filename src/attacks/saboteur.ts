/** An insider that has studied `receipts`. Under any other defense it needs no trick, and is a rushing dropper. */
import { choice, object } from '../base/input/schema.ts';
import { below } from '../base/random.ts';
import type { Hooks } from '../core/plugin.ts';
import { defineAttack } from './attack.ts';
import { insiderOf } from './insider/list.ts';
import { InsiderKeys } from './insider/receipts/keys.ts';
import { NO_JITTER, rush } from './rushing.ts';
import { excuse, frame, lie, silence, stall } from './tricks/audits.ts';
import { drain, pad, replay, replies, reweigh, spoil } from './tricks/discovery.ts';
import { hide, usurp } from './tricks/false-links.ts';
import { delay, first, receipts, relapse, threshold, trickle } from './tricks/losses.ts';
import { rumour } from './tricks/rumour.ts';

const TRICKS = {
  ...{ lie, frame, silence, excuse, stall },
  ...{ receipts, first, threshold, trickle, relapse, delay },
  ...{ replies, spoil, pad, reweigh, replay, drain, rumour },
  ...{ hide, usurp },
};

export const TRICK_NAMES = Object.keys(TRICKS) as (keyof typeof TRICKS)[];

export const saboteur = defineAttack({
  name: 'saboteur',
  summary: 'Plays a trick on the audits, receipts or discovery of `receipts`. Elsewhere it is a rushing dropper.',
  options: object({
    trick: choice(TRICK_NAMES, 'trick')
      .optional()
      .describe(`One of ${TRICK_NAMES.join(', ')}. Default: each attacker draws one.`),
  }),
  aodv: NO_JITTER,
  meantFor: { defenses: ['receipts'], otherwise: 'rushing' },
  create(node, { trick }): Hooks {
    if (node.defense !== 'receipts') return rush(node, insiderOf(node), 1);
    const step = trick ?? (TRICK_NAMES[below(node.random, TRICK_NAMES.length)] as keyof typeof TRICKS);
    const reportMisdeed = (text: string) => node.emit({ type: 'misdeed', step, text });
    return TRICKS[step]({ node, keys: new InsiderKeys(node), reportMisdeed });
  },
});
