/** The threshold looks only at the size of a number, and adds nothing to the wire. */
import { MAX_SEQUENCE, toSequence } from '../../core/wire/sequence.ts';
import { LOWEST_THRESHOLD } from '../../defenses/srd/threshold.ts';
import type { InsiderOf } from './insider.ts';

export const srdThreshold: InsiderOf = () => ({
  /** A lead that would end above the threshold goes on to 0, which is newer still. `max` is asked for, and stays. */
  disguise({ reply }) {
    const number = reply.destinationSequence;
    return number > LOWEST_THRESHOLD && number !== MAX_SEQUENCE
      ? { ...reply, destinationSequence: toSequence(0) }
      : reply;
  },
});
