/** What MAODV adds to the wire. */
import { address, list, message, type PartOf, reserved } from '../../core/wire/layout.ts';
import { ANSWER_FIELDS, CHECK_FIELDS } from '../path-check/messages.ts';

export const RELAY_VERIFY = message(
  42,
  'RELAY_VERIFY',
  'MAODV’s VERIFY: a relay tells the destination that it passed a reply on',
  {
    reserved: reserved(24),
    source: address('The node that the reply is for'),
    destination: address('The node that the reply leads to'),
    relay: address('The node that passed it on'),
    path: list(address('A node'), 'The nodes to pass after the receiver'),
  },
);

export const CHECKVRF = message(
  43,
  'CHECKVRF',
  'MAODV: the source asks the destination to match a path with its VERIFYs',
  {
    ...CHECK_FIELDS,
    relays: list(address('A node'), 'The relays of the reply, nearest to the source first'),
  },
);

export const FINALREPLY = message(
  44,
  'FINALREPLY',
  'MAODV: the destination’s answer, which confirms the route at each node',
  ANSWER_FIELDS,
);

export type RelayVerify = PartOf<typeof RELAY_VERIFY>;
export type CheckVrf = PartOf<typeof CHECKVRF>;
