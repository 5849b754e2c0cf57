/** The threshold alone, as a defense of its own. */
import { object } from '../../base/input/schema.ts';
import { definePlugin } from '../../core/plugin.ts';
import { environment, Threshold } from './threshold.ts';

export const srdThreshold = definePlugin({
  name: 'srd-threshold',
  summary: 'Refuses sequence numbers near the top of the range: SRD-AODV without its cryptography.',
  options: object({ environment }),
  create(node, options) {
    const threshold = new Threshold(node, options.environment);
    return {
      receive(envelope, next) {
        if (threshold.admits(envelope)) next(envelope);
      },
      transmit(envelope, next) {
        threshold.keepOwnBelow();
        next(envelope);
      },
    };
  },
});
