/** Section 5, parts A, C and D. The RREQ's `hop1` is AOMDV's. */
import {
  address,
  extension,
  flag,
  list,
  message,
  type PartOf,
  reserved,
  sequence,
  uint,
} from '../../core/wire/layout.ts';

/** As many addresses as fit in an extension. */
export const MAX_NAMED = 63;

export const INITIATOR = extension(86, 'INITIATOR', 'BRRP: who made a RREP', {
  initiator: address('The destination, or the relay that claims a path to it'),
});

export const UNRELIABLE = extension(87, 'UNRELIABLE', 'BRRP: in a HELLO, the neighbours whose ratio is too low', {
  suspects: list(address('A node'), 'The neighbours', 1),
});

export const ROUTE_SWITCH = message(35, 'ROUTE_SWITCH', 'BRRP: a flow’s path has failed; stop the timers', {
  switched: flag('The switch bit: a node ahead has taken another path, so keep yours'),
  reserved: reserved(23),
  source: address('The node that sends the data'),
  destination: address('The node that it is for'),
});

export const REP_ACK = message(36, 'REP_ACK', 'BRRP: the destination has had data by this path', {
  reserved: reserved(16),
  hopCount: uint(8, 'Hops to the destination'),
  source: address('The node that sends the data'),
  destination: address('The node that acknowledges'),
  destinationSequence: sequence('The destination’s own number'),
});

export type RouteSwitch = PartOf<typeof ROUTE_SWITCH>;
export type RepAck = PartOf<typeof REP_ACK>;

export type FlowEnds = Pick<RepAck, 'source' | 'destination'>;

export const MAX_FLOWS = 4096;

export function flowKey({ source, destination }: FlowEnds): string {
  return `${source} ${destination}`;
}
