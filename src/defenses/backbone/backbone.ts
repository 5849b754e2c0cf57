/**
 * The mobile trust backbone: Ibrahim, Omar and William, "Detection and Removal of Gray, Black and Cooperative Black
 * Hole Attacks in AODV Technique".
 *
 *   III.B  construction  trust, monitor, membership, recruiter, seed, member-duties
 *   III.C  formation     clusters, addresses, address-assignment
 *   III.D  detection     suspects, route-claims, restricted-address-probe
 *   III.E  removal       blacklist, chain-verifier, signatures
 */
import { atLeast } from '../../base/input/quantities.ts';
import { object } from '../../base/input/schema.ts';
import { definePlugin, type Envelope, type Next } from '../../core/plugin.ts';
import { DATA, isHello, RREP, RREQ, type Rrep } from '../../core/wire/messages.ts';
import { MAX_SEEDS } from './constants.ts';
import { LAYOUTS } from './messages.ts';
import { Participant } from './participant.ts';
import { RouteClaims } from './route-claims.ts';

const NODES_PER_SEED = 12;
/** Each bait floods the network, so by default the BBNs together lay one in about this time, however many they are. */
const BAIT_PER_SEED_MS = 2500;

export const backbone = definePlugin({
  name: 'backbone',
  summary: 'A backbone of trusted nodes, grown from seeds, monitors and baits the others, and blocks attackers.',
  options: object({
    bait: atLeast('1s')
      .optional()
      .describe('The longest time between the fake requests of a BBN. Default: 2.5s for each seed.'),
  }),
  layouts: LAYOUTS,
  aodv: { hello: 'always' },
  needsIdentity: () => true,
  anchors: (nodeCount) => Math.min(Math.max(1, Math.round(nodeCount / NODES_PER_SEED)), MAX_SEEDS),

  create(node, { bait: baitIntervalMs = BAIT_PER_SEED_MS * Math.max(1, node.anchors.length) }) {
    const participant = new Participant(node, baitIntervalMs);
    const { bait } = participant;
    const { verifier, membership, monitor, blacklist } = participant.context;
    const claims = new RouteClaims(node, verifier);

    function watch(envelope: Envelope): void {
      if (membership.standing) monitor.see(envelope);
    }

    function receiveReply(envelope: Envelope<Rrep>, next: Next<Envelope>): void {
      const claim = claims.of(envelope);
      if (!claim) return;
      if (blacklist.has(claim.author)) node.refuse(envelope, ['blacklistedAuthor', 'a node on the blacklist made it']);
      else if (verifier.isRestricted(envelope.message.destination)) bait.receiveReply(envelope, claim);
      else next(envelope);
    }

    return {
      receive(envelope, next) {
        const { from, message } = envelope;
        if (blacklist.has(from) || (RREQ.is(message) && blacklist.has(message.originator))) {
          if (DATA.is(message)) node.drop(message, 'refused');
          else if (!isHello(message))
            node.refuse(envelope, ['blacklistedSender', 'it comes from a node on the blacklist']);
          return;
        }
        watch(envelope);
        if (!RREP.is(message)) next(envelope);
        else if (!isHello(message)) receiveReply({ ...envelope, message }, next);
        else {
          if (message.destination === from) participant.hearHello({ ...envelope, message });
          next(envelope);
        }
      },
      overhear(envelope) {
        const { from, message } = envelope;
        if (!membership.standing || blacklist.has(from)) return;
        monitor.see(envelope);
        if (!RREP.is(message) || !bait.isWatched(message.destination)) return;
        const claim = claims.of({ ...envelope, message });
        if (claim) bait.bitten(message.destination, claim);
      },
      transmit(envelope, next) {
        const { message } = envelope;
        watch(envelope);
        if (!RREP.is(message)) next(envelope);
        else if (!isHello(message)) next({ ...envelope, message: claims.sign(message) });
        else {
          const extensions = [...message.extensions, ...participant.tell()];
          next({ ...envelope, message: { ...message, extensions } as Rrep });
        }
      },
      distrusts: () => blacklist.distrusts(),
      linkBroke: (neighbor) => monitor.lost(neighbor),
      judge({ destination, nextHop }) {
        if (blacklist.has(nextHop) || blacklist.has(destination))
          return ['blacklistedRoute', 'it leads to a node on the blacklist'];
        // With no such route, an honest node can never be brought to claim one.
        return verifier.isRestricted(destination)
          ? ['restrictedAddress', 'it leads to a restricted address']
          : undefined;
      },
    };
  },
});
