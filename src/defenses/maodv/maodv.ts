/** MAODV (Chavan, Kurule and Der, 2016), as section III of the SPAODV paper describes it. */
import { object } from '../../base/input/schema.ts';
import { definePlugin, type Envelope } from '../../core/plugin.ts';
import { isReply, type Rrep } from '../../core/wire/messages.ts';
import { Candidates } from '../path-check/candidates.ts';
import { Checks } from '../path-check/checks.ts';
import { REPLY_PATH } from '../path-check/messages.ts';
import { CHECKVRF, type CheckVrf, FINALREPLY, RELAY_VERIFY, type RelayVerify } from './messages.ts';
import { VerifyMatcher } from './verify-matcher.ts';

export const maodv = definePlugin({
  name: 'maodv',
  summary: 'Uses a reply only after the destination has heard from the source and from each relay on its path.',
  options: object({}),
  layouts: [REPLY_PATH, RELAY_VERIFY, CHECKVRF, FINALREPLY],
  aodv: { destinationOnly: true, gratuitous: false },

  create(node) {
    const checks = new Checks<Omit<CheckVrf, 'kind'>>(node, { check: CHECKVRF.of, answer: FINALREPLY.of });
    const matcher = new VerifyMatcher(node, (envelope) => checks.receiveCheck(envelope, envelope.message));
    const candidates = new Candidates(node, (destination, path) =>
      checks.start({ ...checks.draft(destination, path), relays: path.filter((hop) => hop !== destination) }),
    );

    function passVerify(envelope: Envelope, verify: Omit<RelayVerify, 'kind'>): void {
      const [nextHop, ...path] = verify.path;
      if (nextHop === undefined) node.refuse(envelope, ['shortPath', 'its path ends short of the destination']);
      else node.transmit(nextHop, RELAY_VERIFY.of({ ...verify, path }));
    }

    function receiveReply(envelope: Envelope<Rrep>): void {
      const { originator: source, destination } = envelope.message;
      candidates.receiveReply(envelope, (path) =>
        passVerify(envelope, { source, destination, relay: node.address, path }),
      );
    }

    return {
      receive(envelope, next) {
        const { message } = envelope;
        if (isReply(message)) receiveReply({ ...envelope, message });
        else if (RELAY_VERIFY.is(message)) {
          if (message.destination === node.address) matcher.receiveVerify(message);
          else passVerify(envelope, message);
        } else if (CHECKVRF.is(message)) {
          if (message.destination === node.address) matcher.receiveCheck({ ...envelope, message });
          else checks.receiveCheck(envelope, message);
        } else if (FINALREPLY.is(message)) checks.receiveAnswer({ ...envelope, message });
        else next(envelope);
      },
      observe: (event) => candidates.observe(event),
    };
  },
});
