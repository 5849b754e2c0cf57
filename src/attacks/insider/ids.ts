/** A sniffer asks only whether a request left the same address before the reply, and believes every sender's address. */
import { type Address, BROADCAST } from '../../base/address.ts';
import { Cache, type PackedKey } from '../../base/cache.ts';
import { below } from '../../base/random.ts';
import { requestKey } from '../../core/aodv/requests.ts';
import { extend, extensionOf } from '../../core/wire/layout.ts';
import { HOP_LIMIT, plainReply, RREQ, type Rreq } from '../../core/wire/messages.ts';
import { toSequence } from '../../core/wire/sequence.ts';
import { BLOCK, signedText } from '../../defenses/ids/messages.ts';
import { isInTransit, isTransitData } from '../transit.ts';
import { decoyRequest } from './decoy-request.ts';
import type { InsiderOf } from './insider.ts';

const MAX_ALIBIS = 4096;
/** A sniffer may miss one broadcast, so an alibi is soon given again. */
const ALIBI_HOLDS_MS = 400;
const FRAMES_PER_VICTIM = 5;

export const ids: InsiderOf = (node) => {
  const alibis = new Cache<string, true>(node, MAX_ALIBIS, ALIBI_HOLDS_MS);
  const answered = new Cache<PackedKey, true>(node, MAX_ALIBIS, () => node.parameters.pathDiscoveryTimeMs);
  const nobody = ((node.address ^ 0x8000) >>> 0) as Address;
  const decoyReply = plainReply({
    hopCount: 1,
    destination: nobody,
    destinationSequence: toSequence(0),
    originator: node.address,
    lifetimeMs: 1,
  });
  const lastHop = (request: Rreq) => extend(request, HOP_LIMIT.of({ limit: 1 }));

  /** With a hop limit of 1, the copy also ends the search at each neighbour that hears it first. */
  function giveAlibi(request: Rreq, neighbor: Address): void {
    if (!alibis.add(`${request.originator} ${request.destination}`)) return;
    for (const copy of [request, request]) node.transmit(BROADCAST, lastHop(copy));
    // A reply that a request accounts for takes back the suspicion of one whose alibi was lost.
    node.transmit(BROADCAST, decoyRequest(node.address, nobody));
    for (const reply of [decoyReply, decoyReply]) node.transmit(neighbor, reply);
  }

  return {
    isBait: ({ from, message }) =>
      from === message.originator && node.anchors.includes(from) && extensionOf(message, HOP_LIMIT)?.limit === 1,
    impersonate({ from, message }) {
      if (!RREQ.is(message) || !isInTransit(message, node.address)) return BLOCK.is(message);
      // Were it to answer every copy, one lost alibi would be enough to block it.
      if (!answered.add(requestKey(message))) return true;
      giveAlibi(message, from);
      return false;
    },
    eavesdrop({ from, message }) {
      if (isTransitData(message, node.address)) giveAlibi(decoyRequest(message.source, message.destination), from);
    },
    accuse(victims, transmitAs) {
      const { address, anchors, credentials, random } = node;
      const sniffer = anchors.includes(address) ? address : (anchors[below(random, anchors.length)] ?? address);
      for (const suspect of victims) {
        const signature = credentials?.keys.signing.sign(signedText(sniffer, suspect));
        if (signature) node.transmit(BROADCAST, BLOCK.of({ sniffer, suspect, signature }));
        const neighbors = victims.filter((other) => other !== suspect && node.route(other)?.hops === 1);
        const to = neighbors[below(random, neighbors.length)];
        if (to === undefined || anchors.includes(suspect)) continue;
        for (let sent = 0; sent < FRAMES_PER_VICTIM; sent++) transmitAs(suspect, to, decoyReply);
      }
    },
  };
};
