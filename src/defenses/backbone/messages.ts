/** All of these extend a HELLO, except ROUTE_CLAIM, which extends a reply. */
import { SIGNATURE_BYTES } from '../../core/crypto/curves.ts';
import {
  address,
  bytes,
  extension,
  flag,
  list,
  type PartOf,
  record,
  reserved,
  uint,
  type Values,
} from '../../core/wire/layout.ts';
import type { BackboneRole } from './events.ts';

/** By their numbers on the wire. */
export const ROLES = ['regular', 'cbbn', 'vbbn', 'bbn', 'seed', 'sleeping'] as const satisfies readonly BackboneRole[];
export const VERDICT_KINDS = { accusation: 0, dismissal: 1 } as const;

/** A share from 0 to 1, in a byte. */
export const toByte = (share: number): number => Math.round(255 * share);
export const fromByte = (byte: number): number => byte / 255;

const role = uint(8, '0 regular, 1 CBBN, 2 VBBN, 3 BBN, 4 seed, 5 sleeping seed');
const cluster = uint(8, 'The cluster: its seed’s place in the list of anchors');
const term = uint(16, 'Rises whenever the seed takes the cluster back or hands it over');
const place = {
  located: flag('Whether x and y are known'),
  reserved: reserved(7),
  x: uint(16, 'Metres, modulo 65536'),
  y: uint(16, 'Metres, modulo 65536'),
};

const chain = {
  cluster,
  term,
  links: list(
    record(
      {
        member: address('The node that was chosen'),
        role,
        mtv: uint(8, 'Its monitoring trust value then, in 255ths'),
        signature: bytes(SIGNATURE_BYTES, 'By the member before it, or by the seed'),
      },
      'An appointment',
    ),
    'From the seed down; empty for the seed itself',
  ),
};

const verdict = {
  verdict: uint(8, '0 accusation, 1 dismissal from the backbone'),
  suspect: address('The node that is judged'),
  mtv: uint(8, 'Its monitoring trust value, in 255ths'),
  bitten: list(
    record(
      { restricted: address('The bait'), signature: bytes(SIGNATURE_BYTES, 'From the suspect’s ROUTE_CLAIM') },
      'A claim to a route that cannot exist',
    ),
    'At most one',
  ),
  chain: record(chain, 'The discovering node’s chain'),
  signature: bytes(SIGNATURE_BYTES, 'By the discovering node'),
};

const head = {
  head: address('The BBN, or the seed that acts as one'),
  cluster,
  term,
  level: uint(8, 'Its level'),
  hops: uint(8, 'Hops from the sender to it'),
  age: uint(8, 'Since it said so, in tenths of a HELLO interval'),
  place: record(place, 'Where it was'),
};

export const STATUS = extension(96, 'BACKBONE_STATUS', 'Backbone: what every node says of itself', {
  role,
  cluster,
  battery: uint(8, 'In 255ths'),
  monitored: flag('It is a member, or hears one'),
  retiring: flag('A drained BBN asks its vice to take over'),
  reserved: reserved(6),
  place: record(place, 'Where it is'),
  blocked: uint(16, 'The length of its blacklist'),
  digest: uint(32, 'A checksum of its blacklist'),
  uncovered: list(address('A node'), 'Its neighbours that nobody monitors'),
});

export const CHAIN = extension(97, 'BACKBONE_CHAIN', 'Backbone: proves that the sender is a member', chain);
export const APPOINTMENT = extension(98, 'BACKBONE_APPOINTMENT', 'Backbone: employs the chain’s last node', chain);

export const HEADS = extension(99, 'BACKBONE_HEADS', 'Backbone: the clusters’ grouping points', {
  heads: list(record(head, 'A BBN'), 'The nearest BBNs', 1),
});

export const JOINING = extension(100, 'BACKBONE_JOINING', 'Backbone: requests for addresses, and the answers', {
  requests: list(
    record(
      { client: address('The node that joins'), head: address('The BBN that it asks'), hops: uint(8, 'Hops to go') },
      'A request',
    ),
    'On their way to a BBN',
  ),
  leases: list(
    record({ client: address('The node that joined'), assigned: address('Its address from the pool') }, 'A lease'),
    'On their way to the clients, or to the vice',
  ),
});

export const RESTRICTED = extension(101, 'BACKBONE_RESTRICTED', 'Backbone: watch for replies about this address', {
  restricted: address('The bait'),
});

export const VERDICT = extension(102, 'BACKBONE_VERDICT', 'Backbone: a member accuses or dismisses a node', verdict);

export const BLOCK = extension(103, 'BACKBONE_BLOCK', 'Backbone: an entry of the blacklist', {
  accusations: list(record(verdict, 'An accusation'), 'Together they pass the removing threshold', 1),
});

export const ROUTE_CLAIM = extension(104, 'ROUTE_CLAIM', 'Backbone: who made a reply', {
  author: address('The node that says it has a route to the destination'),
  signature: bytes(SIGNATURE_BYTES, 'By the author, over the destination'),
});

export const LAYOUTS = [STATUS, CHAIN, APPOINTMENT, HEADS, JOINING, RESTRICTED, VERDICT, BLOCK, ROUTE_CLAIM];

export type Location = Values<typeof place>;
export type Chain = Values<typeof chain>;
export type TrustVerdict = Values<typeof verdict>;
export type Head = Values<typeof head>;
export type BackboneStatus = PartOf<typeof STATUS>;
export type Joining = PartOf<typeof JOINING>;
export type RouteClaim = PartOf<typeof ROUTE_CLAIM>;
