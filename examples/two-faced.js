// An attack: a black hole that relays each request, and only then forges its reply.
import { DATA, defineAttack, option, plainReply, RREQ, toSequence } from 'meshward';

export default defineAttack({
  name: 'two-faced',
  summary: 'Relays each request, then forges a reply to it, and drops all data.',
  options: { wait: option.duration.default(30).describe('How long it holds its forgery back. Default: 30ms.') },
  create: (node, { wait }) => ({
    receive(envelope, next) {
      const { from, message } = envelope;
      if (DATA.is(message) && message.destination !== node.address) return node.drop(message, 'attacker');
      if (RREQ.is(message) && ![message.originator, message.destination].includes(node.address)) {
        const { originator, destination } = message;
        const destinationSequence = toSequence(message.destinationSequence + 1000);
        const reply = plainReply({ originator, destination, destinationSequence, hopCount: 1, lifetimeMs: 6000 });
        node.after(wait, () => node.transmit(from, reply));
      }
      next(envelope);
    },
  }),
});
