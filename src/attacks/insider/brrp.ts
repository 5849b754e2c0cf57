/** BRRP believes every reply's vote, every REP_ACK and ROUTE_SWITCH of a next hop, and what HELLOs say of strangers. */
import { extend } from '../../core/wire/layout.ts';
import { DATA, isHello, RERR, RREP, RREQ } from '../../core/wire/messages.ts';
import { toSequence } from '../../core/wire/sequence.ts';
import { INITIATOR, MAX_NAMED, REP_ACK, ROUTE_SWITCH, UNRELIABLE } from '../../defenses/brrp/messages.ts';
import { Forger } from '../forger.ts';
import { isInTransit } from '../transit.ts';
import type { Insider, InsiderOf } from './insider.ts';

/** More than a node is likely to have of true replies. */
const EXTRA_VOTES = 4;

export const brrp: InsiderOf = (node) => {
  const disguise: Insider['disguise'] = ({ reply, spoof }) =>
    extend(reply, INITIATOR.of({ initiator: spoof ? reply.destination : node.address }));
  const voter = new Forger(node, { disguise }, { sequence: 'near', spoof: true });
  return {
    disguise,

    /** Repeats its reply to win the count, and acknowledges what it swallows. The black hole does the rest. */
    impersonate(envelope) {
      const { from, message } = envelope;
      voter.listen(message);
      if (!isInTransit(message, node.address)) return false;
      if (RREQ.is(message)) for (let vote = 0; vote < EXTRA_VOTES; vote++) voter.receive(envelope, () => {});
      else if (DATA.is(message)) {
        const { source, destination } = message;
        const destinationSequence = voter.numberOf(destination) ?? toSequence(0);
        node.emit({ type: 'misdeed', step: 'forgeAck', destination, text: 'acknowledges a packet that it drops' });
        node.transmit(from, REP_ACK.of({ hopCount: 1, source, destination, destinationSequence }));
      }
      return false;
    },

    eavesdrop: ({ message }) => voter.listen(message),

    /** A RERR touches no forward entry, so a false one goes as a ROUTE_SWITCH, whose source nobody reads. */
    defame(message, victims) {
      const [lost] = RERR.is(message) ? message.unreachable : [];
      if (lost) return ROUTE_SWITCH.of({ switched: false, source: node.address, destination: lost.destination });
      if (!RREP.is(message) || !isHello(message) || victims.length === 0) return message;
      return extend(message, UNRELIABLE.of({ suspects: victims.slice(0, MAX_NAMED) }));
    },
  };
};
