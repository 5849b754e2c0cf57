// A defense: a neighbour earns the right to offer routes by relaying the requests of others.
import { createCache, defineDefense, option, RREP, RREQ } from 'meshward';

const MAX_NEIGHBORS = 1024;
const REASON = 'it has relayed no request';

export default defineDefense({
  name: 'earned',
  summary: 'Takes a reply only from a neighbour that it has heard relay a request.',
  options: {
    memory: option.duration.default(10_000).describe('How long a relayed request counts. Default: 10s.'),
  },
  // Otherwise an honest node may answer from its table, and never relay the request.
  aodv: { destinationOnly: true },

  // Called once for each node. All that it knows is in here.
  create(node, { memory }) {
    const relays = createCache(node, MAX_NEIGHBORS, memory);
    const refused = createCache(node, MAX_NEIGHBORS, memory);

    return {
      // Each frame for this node comes here first. Only what is passed to `next` reaches AODV.
      receive(envelope, next) {
        const { from, message } = envelope;

        // Sending a request of one's own earns nothing.
        if (RREQ.is(message) && message.originator !== from) {
          relays.set(from, true);
          refused.delete(from);
        }

        // Every node may speak for itself.
        if (RREP.is(message) && message.destination !== from && !relays.has(from)) {
          refused.set(from, true);
          node.refuse(envelope, REASON);
          return;
        }

        next(envelope);
      },

      // For `meshward ctl`.
      distrusts() {
        return [...refused].map(([suspect]) => ({ suspect, blocked: false, reason: REASON }));
      },
    };
  },
});
