/** AOMDV checks nothing. A newer number wipes out all of a node's paths at once. */
import { extend } from '../../core/wire/layout.ts';
import { HOP1 } from '../../defenses/aomdv/messages.ts';
import type { InsiderOf } from './insider.ts';

export const aomdv: InsiderOf = (node) => ({
  disguise: ({ reply }) => extend(reply, HOP1.of({ hop1: node.address })),
});
