/** The gray hole: a black hole that is honest now and then, so that no one observation tells what it is. */
import { atLeast } from '../base/input/quantities.ts';
import { object, truth } from '../base/input/schema.ts';
import { defineAttack } from './attack.ts';
import { FORGING } from './blackhole.ts';
import { Forger } from './forger.ts';
import { insiderOf } from './insider/list.ts';

const spell = atLeast('10ms');

export const grayhole = defineAttack({
  name: 'grayhole',
  summary: 'Switches at random between a black hole and an honest node.',
  options: object({
    ...FORGING,
    hijack: truth.default(true).describe('While bad, also hijacks the flows that it overhears. Default: true.'),
    bad: spell.default(8000).describe('The mean time for which it is a black hole. Default: 8s.'),
    good: spell.default(2000).describe('The mean time for which it is honest. Default: 2s.'),
  }),
  create(node, { hijack, bad: badMs, good: goodMs, ...forging }) {
    const forger = new Forger(node, insiderOf(node), forging);
    let isBad = false;
    function turn(bad: boolean): void {
      isBad = bad;
      node.emit({ type: 'note', step: bad ? 'bad' : 'good', text: bad ? 'turns into a black hole' : 'turns honest' });
      node.after(-Math.log(1 - node.random.fraction()) * (bad ? badMs : goodMs), () => turn(!bad));
    }
    turn(node.random.fraction() < badMs / (badMs + goodMs));
    return {
      receive(envelope, next) {
        if (isBad) return forger.receive(envelope, next);
        forger.listen(envelope.message);
        next(envelope);
      },
      overhear: (envelope) => (isBad && hijack ? forger.overhear(envelope) : forger.listen(envelope.message)),
    };
  },
});
