/** Against the backbone: bait can be told by its address, monitors excuse a repair, and one member can accuse. */
import { type Address, BROADCAST } from '../../base/address.ts';
import { Cache, type PackedKey } from '../../base/cache.ts';
import { below } from '../../base/random.ts';
import { requestKey } from '../../core/aodv/requests.ts';
import type { Node } from '../../core/plugin.ts';
import { extend, extensionOf, type Part } from '../../core/wire/layout.ts';
import { DATA, isHello, MAX_HOP_COUNT, RREP, RREQ } from '../../core/wire/messages.ts';
import { isInPools } from '../../defenses/backbone/addresses.ts';
import {
  CHAIN,
  type Chain,
  RESTRICTED,
  ROUTE_CLAIM,
  type RouteClaim,
  VERDICT,
  VERDICT_KINDS,
} from '../../defenses/backbone/messages.ts';
import { signVerdict } from '../../defenses/backbone/signatures.ts';
import { isInTransit } from '../transit.ts';
import { decoyRequest } from './decoy-request.ts';
import type { Insider, InsiderOf } from './insider.ts';

const MAX_REMEMBERED = 4096;
/** A monitor gives a relay 500 ms, and may miss a broadcast or two. */
const EXCUSE_EVERY_MS = 150;
/** In each round, for one victim: enough to outweigh what it truly forwards. */
const FRAMING = { packets: 60, rounds: 5 } as const;

export const backbone: InsiderOf = (node) => ({ ...impostor(node), ...slanderer(node) });

function impostor(node: Node): Insider {
  /** A claim names only its destination, so anyone can use it again. */
  const stolen = new Cache<Address, RouteClaim>(node, MAX_REMEMBERED);
  const announced = new Cache<Address, true>(node, MAX_REMEMBERED);
  const answered = new Cache<PackedKey, true>(node, MAX_REMEMBERED, () => node.parameters.pathDiscoveryTimeMs);
  const excused = new Cache<Address, true>(node, MAX_REMEMBERED, EXCUSE_EVERY_MS);

  function learn(message: Part): void {
    if (!RREP.is(message)) return;
    const [claim, bait] = [extensionOf(message, ROUTE_CLAIM), extensionOf(message, RESTRICTED)];
    if (claim?.author === message.destination) stolen.set(message.destination, claim);
    if (bait) announced.set(bait.restricted, true);
  }

  /** A monitor forgives a relay that seems to be repairing the route. */
  function excuse(destination: Address): void {
    if (!excused.add(destination)) return;
    node.after(node.random.fraction() * EXCUSE_EVERY_MS, () =>
      node.transmit(BROADCAST, decoyRequest(node.address, destination)),
    );
  }

  return {
    disguise({ reply }) {
      const claim = stolen.get(reply.destination);
      return claim ? extend(reply, claim) : reply;
    },
    isBait: ({ message: { destination } }) =>
      announced.has(destination) || (isInPools(destination) && !node.route(destination)),
    eavesdrop: ({ message }) => learn(message),
    impersonate({ message }) {
      learn(message);
      if (!isInTransit(message, node.address)) return false;
      if (DATA.is(message)) excuse(message.destination);
      if (!RREQ.is(message) || stolen.has(message.destination)) return false;
      // Under its own claim it replies once to each request, so that equation 1 finds nothing wrong.
      return !answered.add(requestKey(message));
    },
  };
}

function slanderer(node: Node): Insider {
  /** Its latest appointment. */
  let chain: Chain | undefined;
  let framed: Address | undefined;
  let rounds = 0;

  function pick(victims: readonly Address[]): Address | undefined {
    const open = victims.filter((victim) => !node.anchors.includes(victim) && node.route(victim)?.valid);
    return open[below(node.random, open.length)];
  }

  return {
    /** It hands a neighbour packets that have run out of hops, and the monitors see them dropped. */
    accuse(victims) {
      const neighbors = victims.filter((victim) => node.route(victim)?.hops === 1);
      if (rounds++ % FRAMING.rounds === 0 || framed === undefined) framed = pick(neighbors);
      for (let sent = 1; framed !== undefined && sent <= FRAMING.packets; sent++) {
        const ends = { source: (node.address + sent) as Address, destination: node.address };
        node.transmit(
          framed,
          DATA.of({ ...ends, protocol: 0, id: 0, hopCount: MAX_HOP_COUNT, payload: new Uint8Array() }),
        );
      }
    },
    /** It says nothing until it has been promoted. */
    defame(message, victims) {
      if (!RREP.is(message) || !isHello(message) || !node.credentials) return message;
      const shown = extensionOf(message, CHAIN);
      if (shown) chain = { cluster: shown.cluster, term: shown.term, links: shown.links };
      const suspect = pick(victims);
      if (!chain || suspect === undefined) return message;
      const verdict = { verdict: VERDICT_KINDS.accusation, suspect, mtv: 0, bitten: [], chain };
      return extend(message, VERDICT.of(signVerdict(node.credentials.keys.signing, verdict)));
    },
  };
}
