/** EAODV believes the name in a reply, and every list. */
import { BROADCAST } from '../../base/address.ts';
import { extend } from '../../core/wire/layout.ts';
import { BLACKLIST, REPLIER } from '../../defenses/eaodv/messages.ts';
import type { InsiderOf } from './insider.ts';

/** A network's addresses lie close together, and a random one seldom does. */
const NEIGHBORHOOD = 1024;

export const eaodv: InsiderOf = (node) => ({
  disguise: ({ reply, spoof }) => extend(reply, REPLIER.of({ replier: spoof ? reply.destination : node.address })),
  isBait: ({ message: { originator, destination } }) =>
    Math.abs(destination - originator) > NEIGHBORHOOD && !node.route(destination),
  /** It passes on no black hole list. */
  impersonate: ({ message }) => BLACKLIST.is(message),
  accuse: (suspects) => node.transmit(BROADCAST, BLACKLIST.of({ suspects })),
});
