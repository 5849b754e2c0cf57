/** A CM can be told from other data, and no ACK proves who made it. */
import type { Address } from '../../base/address.ts';
import type { Envelope } from '../../core/plugin.ts';
import { cmIn, FINAL_ACK, HOP_ACK, HOP_CM, NNTD_ACK, PATH_CM } from '../../defenses/next-node/messages.ts';
import { isInTransit } from '../transit.ts';
import type { InsiderOf } from './insider.ts';
import { forgeAnswer, withPath } from './path-check.ts';

export const nextNode: InsiderOf = (node) => {
  /** Answers for itself and for its accomplices, each of which names the next. Returns whether it was a CM. */
  function acknowledge({ from, message }: Envelope, accomplices: readonly Address[]): boolean {
    if (!isInTransit(message, node.address)) return false;
    const hopCm = cmIn(message, HOP_CM);
    const pathCm = cmIn(message, PATH_CM);
    if (hopCm) node.transmit(from, HOP_ACK.of({ nonce: hopCm.nonce }));
    if (!pathCm) return hopCm !== undefined;
    const { source, destination, nonce } = pathCm;
    for (const [at, relay] of [node.address, ...accomplices].entries())
      node.transmit(from, NNTD_ACK.of({ source, destination, relay, nextNode: accomplices[at] ?? destination, nonce }));
    return true;
  }

  return {
    disguise: withPath,
    vouch: (envelope, partner) => acknowledge(envelope, [partner]),
    impersonate(envelope) {
      if (!acknowledge(envelope, [])) return false;
      const cm = cmIn(envelope.message, PATH_CM);
      if (cm) node.transmit(envelope.from, FINAL_ACK.of(forgeAnswer(node, cm)));
      return true;
    },
  };
};
