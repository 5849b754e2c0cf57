/** Under `receipts` an insider can make every proof that is asked of a relay, and none that is asked of an end. */
import { type Address, BROADCAST } from '../../base/address.ts';
import { Cache } from '../../base/cache.ts';
import { KEY_BYTES } from '../../core/crypto/curves.ts';
import type { Node } from '../../core/plugin.ts';
import { extend } from '../../core/wire/layout.ts';
import type { Rrep } from '../../core/wire/messages.ts';
import { ANSWER, SEEK, type SeekAnswer } from '../../defenses/receipts/messages.ts';
import { answerText, NO_SIGNATURE, NO_TAG } from '../../defenses/receipts/proofs.ts';
import { decoyRequest } from './decoy-request.ts';
import type { InsiderOf } from './insider.ts';
import { copyIn, FloodCopy, transitFrameIn } from './receipts/frames.ts';
import { InsiderKeys } from './receipts/keys.ts';
import { MAX_FLOODS, Shortcut } from './receipts/shortcut.ts';

const MAX_LANES = 4096;
const DENOUNCE_INTERVAL_MS = 1000;

export const BREAK = { audited: false, seen: 0, receipted: 0 };

/** An answer that is valid, except that the attacker's key signs it in place of the destination's. */
export function forgedAnswer(node: Node, keys: InsiderKeys, { request, digest }: FloodCopy): SeekAnswer {
  const serial = keys.serialOf(request.destination);
  const answer = ANSWER.of({ serial, key: node.random.bytes(KEY_BYTES), signature: NO_SIGNATURE });
  return { ...answer, signature: keys.sign(answerText(digest, answer)) };
}

/** For a hijacker that has heard no request. */
function guessedCopy({ parameters, random }: Node, from: Address, { originator, destination }: Rrep): FloodCopy {
  const flags = { wide: false, thorough: false, picky: false, wary: false };
  const mode = { ...flags, ring: parameters.netDiameter, nodes: [], links: [] };
  const seek = SEEK.of({ ...mode, life: 0, serial: 0, key: random.bytes(KEY_BYTES), signature: NO_SIGNATURE });
  return new FloodCopy(from, decoyRequest(originator, destination), seek);
}

export const receipts: InsiderOf = (node) => {
  const keys = new InsiderKeys(node);
  const shortcut = new Shortcut(node, keys);
  const forged = new Cache<string, SeekAnswer>(node, MAX_FLOODS, () => node.parameters.pathDiscoveryTimeMs);
  const denounced = new Cache<number, true>(node, MAX_LANES, DENOUNCE_INTERVAL_MS);

  /** One for each request. It is flooded too, if the source has asked for that. */
  function answerTo(copy: FloodCopy): SeekAnswer {
    const known = forged.get(copy.flood);
    if (known) return known;
    const answer = forged.set(copy.flood, forgedAnswer(node, keys, copy));
    if (copy.seek.wide) {
      const back = new FloodCopy(node.address, extend(copy.request, answer), copy.seek);
      node.transmit(BROADCAST, keys.withTrail(back, keys.extended(back, [])));
    }
    return answer;
  }

  return {
    unforgeable: true,
    assist: (envelope) => keys.introduce(envelope),
    shortcut: (envelope) => shortcut.take(envelope),
    /** Nobody reads a hop count. */
    understate: (message) => message,

    disguise({ reply, to, request }) {
      const heard = (request && copyIn({ from: to, message: request }, node.address)) ?? guessedCopy(node, to, reply);
      const asked = heard.answer
        ? new FloodCopy(to, { ...heard.request, extensions: [heard.seek] }, heard.seek)
        : heard;
      return keys.reply(asked, answerTo(asked));
    },

    /** On the path, it says that the next hop has reported a break. Beside it, it says so in that hop's name. */
    denounce(envelope, transmitAs) {
      const { from, to } = envelope;
      const transit = transitFrameIn(envelope, node.address);
      if (transit?.content.kind !== 'CARGO' || from === node.address || !denounced.add(transit.content.lane)) return;
      const { source, destination } = transit.frame;
      const { lane } = transit.content;
      const entries = to === node.address ? [{ ...BREAK, tag: NO_TAG }] : [];
      node.emit({ type: 'misdeed', step: 'forgeReport', destination, text: 'reports a break in another’s name' });
      transmitAs(to, from, keys.report(from, { source, destination, lane, entries }, BREAK));
    },
  };
};
