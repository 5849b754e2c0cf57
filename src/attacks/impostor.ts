/** A black hole that has read the defense's paper. What it knows of each defense is in insider/. */
import { object, truth } from '../base/input/schema.ts';
import type { Hooks } from '../core/plugin.ts';
import { RREQ } from '../core/wire/messages.ts';
import { defineAttack } from './attack.ts';
import { Forger } from './forger.ts';
import { insiderOf } from './insider/list.ts';
import { NO_JITTER, rush } from './rushing.ts';

export const impostor = defineAttack({
  name: 'impostor',
  summary: 'A black hole that knows the defense: forges near numbers, answers checks, and ignores bait.',
  options: object({
    hijack: truth.default(true).describe('Also hijacks the flows that it overhears going another way. Default: true.'),
  }),
  aodv: NO_JITTER,
  create(node, { hijack }): Hooks {
    const insider = insiderOf(node);
    const forger = new Forger(node, insider, { sequence: 'near', spoof: true });
    const rusher = insider.unforgeable ? rush(node, insider, 1) : undefined;
    return {
      receive(envelope, next) {
        const { message } = envelope;
        forger.listen(message);
        if (RREQ.is(message) && insider.isBait?.({ ...envelope, message })) next(envelope);
        else if (!insider.impersonate?.(envelope, next)) (rusher ?? forger).receive(envelope, next);
      },
      transmit: rusher?.transmit,
      overhear(envelope) {
        insider.eavesdrop?.(envelope);
        rusher?.overhear?.(envelope);
        if (hijack && !rusher) forger.overhear(envelope);
        else forger.listen(envelope.message);
      },
    };
  },
});
