/** EAODV (Delkesh and Jamali, 2018), as section III of the SPAODV paper describes it. */
import { BROADCAST } from '../../base/address.ts';
import { atLeast } from '../../base/input/quantities.ts';
import { object } from '../../base/input/schema.ts';
import { definePlugin, type Envelope, type Next } from '../../core/plugin.ts';
import { extend, extensionOf } from '../../core/wire/layout.ts';
import { DATA, isReply, RREQ, type Rrep } from '../../core/wire/messages.ts';
import { BaitRequests } from './bait.ts';
import { BlackHoles } from './black-holes.ts';
import { BLACKLIST, REPLIER } from './messages.ts';

export const eaodv = definePlugin({
  name: 'eaodv',
  summary: 'Requests a route to an address that does not exist, excludes whoever replies, and shares the list.',
  options: object({
    interval: atLeast('1s')
      .default(10_000)
      .describe('The longest time between the fake requests of a node that is sending. Default: 10s.'),
  }),
  layouts: [REPLIER, BLACKLIST],
  aodv: { destinationOnly: true, gratuitous: false },

  create(node, { interval }) {
    const bait = new BaitRequests(node, interval);
    const blackHoles = new BlackHoles(node);

    function receiveReply(envelope: Envelope<Rrep>, next: Next<Envelope>): void {
      const { from, message: reply } = envelope;
      const replier = extensionOf(reply, REPLIER)?.replier ?? from;
      if (blackHoles.has(replier)) {
        node.refuse(envelope, ['blackHoleAuthor', 'a node on the black hole list made it']);
        blackHoles.remind(from, replier);
      } else if (reply.originator !== node.address || !bait.has(reply.destination)) {
        next({ ...envelope, message: extend(reply, REPLIER.of({ replier })) });
      } else if (replier !== reply.destination) blackHoles.add([replier], 'it answered a fake request');
    }

    return {
      receive(envelope, next) {
        const { from, message } = envelope;
        if (blackHoles.has(from)) {
          if (DATA.is(message)) node.drop(message, 'refused');
          else node.refuse(envelope, ['blackHoleSender', 'its sender is on the black hole list']);
        } else if (BLACKLIST.is(message)) blackHoles.add(message.suspects, 'it is on a neighbour’s list');
        else if (isReply(message)) receiveReply({ ...envelope, message }, next);
        else next(envelope);
      },
      transmit(envelope, next) {
        const { to, message } = envelope;
        const searches = RREQ.is(message) && to === BROADCAST && message.originator === node.address;
        if (searches && !bait.has(message.destination)) bait.transmitRequest({ ...envelope, message }, next);
        else next(envelope);
      },
      distrusts: () => blackHoles.distrusts(),
      send(packet, next) {
        next(packet);
        bait.layIfDue();
      },
    };
  },
});
