/** Alishahi, Mirabedini and Kuchaki Rafsanjani, "A new method for improving security in MANETs AODV Protocol", 2012. */
import { duration } from '../../base/input/quantities.ts';
import { object } from '../../base/input/schema.ts';
import { definePlugin, type Envelope } from '../../core/plugin.ts';
import { isReply, RREQ, type Rrep } from '../../core/wire/messages.ts';
import { Candidates } from '../path-check/candidates.ts';
import { REPLY_PATH } from '../path-check/messages.ts';
import { cmIn, FINAL_ACK, HOP_ACK, HOP_CM, NNTD_ACK, PATH_CM } from './messages.ts';
import { PathChecks } from './path-checks.ts';
import { PreviousHop } from './previous-hop.ts';
import { SpareRequests } from './spare-requests.ts';

export const nextNode = definePlugin({
  name: 'next-node',
  summary: 'Tests each hop of a discovery, and then the whole path, with small data frames that a dropper swallows.',
  options: object({
    remember: duration
      .default(15_000)
      .describe(
        'For how long a neighbour’s ACK also passes its later RREQs. 0 tests each, as the paper does. Default: 15s.',
      ),
  }),
  layouts: [REPLY_PATH, HOP_CM, HOP_ACK, PATH_CM, NNTD_ACK, FINAL_ACK],
  aodv: { gratuitous: false },

  create(node, { remember }) {
    const previousHop = new PreviousHop(node, remember);
    const copies = new SpareRequests(node, previousHop);
    const pathChecks = new PathChecks(node);
    const candidates = new Candidates(node, (destination, path) => pathChecks.start(destination, path));

    function receiveReply(envelope: Envelope<Rrep>): void {
      const { originator, destination } = envelope.message;
      if (originator === node.address) candidates.receiveReply(envelope);
      else previousHop.test(envelope, destination, (passed) => passed && candidates.receiveReply(envelope));
    }

    return {
      receive(envelope, next) {
        const { from, message } = envelope;
        const hopCm = cmIn(message, HOP_CM);
        const pathCm = cmIn(message, PATH_CM);
        if (hopCm) node.transmit(from, HOP_ACK.of({ nonce: hopCm.nonce }));
        else if (pathCm) pathChecks.receiveCm(envelope, pathCm);
        else if (RREQ.is(message)) copies.receive({ ...envelope, message }, next);
        else if (isReply(message)) receiveReply({ ...envelope, message });
        else if (HOP_ACK.is(message)) previousHop.receiveAck({ ...envelope, message });
        else if (NNTD_ACK.is(message)) pathChecks.receiveAck({ ...envelope, message });
        else if (FINAL_ACK.is(message)) pathChecks.receiveFinalAck({ ...envelope, message });
        else next(envelope);
      },
      // A test that is lost in a flood's crush is repeated. It must not break the routes that use the link.
      failed(envelope, next) {
        if (!cmIn(envelope.message, HOP_CM) && !HOP_ACK.is(envelope.message)) next(envelope);
      },
      observe: (event) => candidates.observe(event),
    };
  },
});
