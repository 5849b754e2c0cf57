/** The messages of RFC 3561 (sections 5 and 9.1), and the two things that every Meshward node adds to them. */
import {
  address,
  extensibleMessage,
  extension,
  flag,
  type Layout,
  list,
  message,
  type Part,
  type PartOf,
  record,
  reserved,
  rest,
  sequence,
  uint,
} from './layout.ts';
import type { Sequence } from './sequence.ts';

export const AODV_PORT = 654;
/** The IPv4 and UDP headers in front of every message. */
export const HEADER_BYTES = 28;
export const MAX_DATAGRAM_BYTES = 65_535 - HEADER_BYTES;
export const MAX_HOP_COUNT = 255;

export const RREQ = extensibleMessage(1, 'RREQ', 'Route request', {
  join: flag('J: for multicast'),
  repair: flag('R: for multicast'),
  gratuitous: flag('G: a relay that replies also tells the destination'),
  destinationOnly: flag('D: only the destination may reply'),
  unknownSequence: flag('U: the destination’s number is unknown'),
  reserved: reserved(11),
  hopCount: uint(8, 'Hops from the originator'),
  id: uint(32, 'With the originator, names this request'),
  destination: address('The node that is sought'),
  destinationSequence: sequence('The oldest number that a reply may have'),
  originator: address('The node that seeks'),
  originatorSequence: sequence('The originator’s own number'),
});

export const RREP = extensibleMessage(2, 'RREP', 'Route reply, or HELLO', {
  repair: flag('R: for multicast'),
  ackRequired: flag('A: answer with a RREP-ACK'),
  reserved: reserved(9),
  prefixSize: uint(5, 'Length of the subnet that the route leads to'),
  hopCount: uint(8, 'Hops to the destination'),
  destination: address('The node that the route leads to'),
  destinationSequence: sequence('How fresh the route is'),
  originator: address('The node that asked; in a HELLO, the sender'),
  lifetimeMs: uint(32, 'How long the route holds'),
});

export const RERR = message(3, 'RERR', 'Route error', {
  noDelete: flag('N: the route was repaired; keep it'),
  reserved: reserved(15),
  unreachable: list(
    record({ destination: address('A node out of reach'), sequence: sequence('Its number') }, 'A lost route'),
    'The lost routes',
    1,
  ),
});

export const RREP_ACK = message(4, 'RREP-ACK', 'Route reply acknowledgment', { reserved: reserved(8) });

export const DATA = message(32, 'DATA', 'A packet, carried hop by hop', {
  protocol: uint(8, 'What the payload is'),
  hopCount: uint(8, 'Relays passed so far'),
  id: uint(32, 'With the source, names an application’s packet in events; 0 on a defense’s own frames'),
  source: address('The node that sent the packet'),
  destination: address('The node that it is for'),
  payload: rest('The packet'),
});

export const HELLO_INTERVAL = extension(1, 'HELLO_INTERVAL', 'How often the sender sends HELLOs', {
  intervalMs: uint(32, 'Time between HELLOs'),
});

export const HOP_LIMIT = extension(80, 'HOP_LIMIT', 'A RREQ’s IP TTL, which Node.js cannot read from a datagram', {
  limit: uint(8, 'Hops that the request may still travel, this one included'),
});

export const CORE_LAYOUTS: readonly Layout[] = [RREQ, RREP, RERR, RREP_ACK, DATA, HELLO_INTERVAL, HOP_LIMIT];

export type Rreq = PartOf<typeof RREQ>;
export type Rrep = PartOf<typeof RREP>;
export type Rerr = PartOf<typeof RERR>;
export type Data = PartOf<typeof DATA>;

/** A HELLO is a RREP to nobody (section 6.9). A receiver cannot see that it was broadcast, only that it names one node twice. */
export function isHello(message: Part): boolean {
  return RREP.is(message) && message.destination === message.originator;
}

/** A RREP that is no HELLO. */
export function isReply(message: Part): message is Rrep {
  return RREP.is(message) && !isHello(message);
}

export function requestedSequence(request: Rreq): Sequence | undefined {
  return request.unknownSequence ? undefined : request.destinationSequence;
}

type ReplyFields = Pick<Rrep, 'hopCount' | 'destination' | 'destinationSequence' | 'originator' | 'lifetimeMs'>;

/** A RREP with no flag set and no extension. */
export function plainReply(fields: ReplyFields): Rrep {
  return RREP.of({ repair: false, ackRequired: false, prefixSize: 0, ...fields, extensions: [] });
}
