/** The black hole: claims the freshest route to everywhere, and swallows whatever is sent along it. */
import { choice, object, truth } from '../base/input/schema.ts';
import type { Hooks } from '../core/plugin.ts';
import { defineAttack } from './attack.ts';
import { Forger } from './forger.ts';
import { insiderOf } from './insider/list.ts';

export const FORGING = {
  sequence: choice(['far', 'max', 'near'])
    .default('far')
    .describe('The forged number: far (default) is a million ahead, max is 4294967295, near is just ahead.'),
  spoof: truth.default(false).describe('Gives the destination as the reply’s initiator. Default: false.'),
  hijack: truth
    .optional()
    .describe('Also sends unasked replies for the flows that it overhears. Default: if it joins or turns bad late.'),
};

export const blackhole = defineAttack({
  name: 'blackhole',
  summary: 'Answers every RREQ at once with a forged route of one hop, and drops all data.',
  options: object(FORGING),
  create(node, { hijack = node.now > 0, ...forging }): Hooks {
    const forger = new Forger(node, insiderOf(node), forging);
    const receive: Hooks['receive'] = (envelope, next) => forger.receive(envelope, next);
    return hijack ? { receive, overhear: (envelope) => forger.overhear(envelope) } : { receive };
  },
});
