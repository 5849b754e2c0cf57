/** SRD-AODV signs all of a reply but its hop count, and takes the first genuine reply from whoever brings it. */
import type { Credentials } from '../../core/crypto/credentials.ts';
import { exchangeKey, KEY_BYTES } from '../../core/crypto/curves.ts';
import { extend, extensionOf } from '../../core/wire/layout.ts';
import { RREP, type Rrep } from '../../core/wire/messages.ts';
import { askedOf, makeReply } from '../../defenses/srd/handshake.ts';
import { SRD_REPLY, SRD_REQUEST } from '../../defenses/srd/messages.ts';
import type { InsiderOf } from './insider.ts';

export const srd: InsiderOf = (node) => ({
  unforgeable: true,

  /** It can bind the reply to the request, and sign it. It cannot read the source's key, so it seals to one of its own. */
  disguise({ reply, request }) {
    const { random } = node;
    const extension = request && extensionOf(request, SRD_REQUEST);
    const asked = extension ? askedOf(request, extension) : { id: 1, digest: random.bytes(KEY_BYTES) };
    const { publicKey } = exchangeKey(random.bytes(KEY_BYTES));
    const made = makeReply(reply, asked, (node.credentials as Credentials).keys.signing, publicKey, random);
    return made ? extend(reply, made.extension) : reply;
  },

  /** Takes a true reply that goes another way, and carries it back itself, ahead of the relays. */
  eavesdrop({ from, to, message }) {
    if (!RREP.is(message) || !extensionOf(message, SRD_REPLY)) return;
    const back = node.route(message.originator);
    if (!back?.valid || back.nextHop === from || back.nextHop === to) return;
    const text = 'shortens a true reply that it overheard';
    node.emit({ type: 'misdeed', step: 'shorten', destination: message.destination, text });
    node.transmit(back.nextHop, { ...message, hopCount: 0 } as Rrep);
  },
});
