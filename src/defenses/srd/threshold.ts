/** The paper's first half: a sequence number near the top of the range is taken for a forgery. */
import { choice, object } from '../../base/input/schema.ts';
import { definePlugin, type Envelope, type Node } from '../../core/plugin.ts';
import { isReply, RREQ, requestedSequence } from '../../core/wire/messages.ts';
import { MAX_SEQUENCE, toSequence } from '../../core/wire/sequence.ts';

const PERCENT = { small: 94, medium: 96, large: 98 } as const;
/** An honest counter starts over this far below the threshold, so that others' increments of it stay below too. */
const MARGIN = 2 ** 24;

const thresholdOf = (size: keyof typeof PERCENT): number => Math.floor((MAX_SEQUENCE * PERCENT[size]) / 100);
export const LOWEST_THRESHOLD = thresholdOf('small');

export const environment = choice(['small', 'medium', 'large'])
  .default('small')
  .describe('Sets the threshold to 94 % (small, the default), 96 % (medium) or 98 % (large) of 4294967295.');

export class Threshold {
  private readonly limit: number;

  constructor(
    private readonly node: Node,
    size: keyof typeof PERCENT,
  ) {
    this.limit = thresholdOf(size);
    this.keepOwnBelow();
  }

  /** The source tests replies, and the destination requests. A frame that fails is refused. */
  admits(envelope: Envelope): boolean {
    const { address } = this.node;
    const { message } = envelope;
    let highest = 0;
    if (isReply(message) && message.originator === address) highest = message.destinationSequence;
    if (RREQ.is(message) && message.destination === address) {
      highest = Math.max(message.originatorSequence, requestedSequence(message) ?? 0);
    }
    if (highest <= this.limit) return true;
    const text = `its number ${highest} is above the threshold ${this.limit}`;
    this.node.refuse(envelope, ['aboveThreshold', text, { value: highest, limit: this.limit }]);
    return false;
  }

  /** From just below the threshold to 0 is a short step forward, as numbers compare. */
  keepOwnBelow(): void {
    if (this.node.sequence >= this.limit - MARGIN) this.node.sequence = toSequence(0);
  }
}

/** The threshold alone, as a defense of its own. */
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
