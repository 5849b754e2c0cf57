/** What `receipts` adds to the wire. */
import { CERTIFICATE_BYTES } from '../../core/crypto/certificate.ts';
import { KEY_BYTES, SIGNATURE_BYTES } from '../../core/crypto/curves.ts';
import {
  address,
  bytes,
  extension,
  flag,
  list,
  message,
  type PartOf,
  payload,
  record,
  reserved,
  rest,
  uint,
} from '../../core/wire/layout.ts';

/** A tag can be tried only by sending it, so 64 bits are enough. */
export const TAG_BYTES = 8;
/** How many frames a receipt or a report tells of. */
export const MASK_BITS = 32;

const tag = (about: string) => bytes(TAG_BYTES, about);
const serial = (whose: string) => uint(32, `The serial number of ${whose} certificate`);
const blame = uint(8, 'In eighths of a fault');
const seal = tag('From the sender to the receiver, over all else');

const hops = list(
  record(
    { relay: address('A relay'), serial: serial('its'), tag: tag('From it to the source, over the hops so far') },
    'A hop',
  ),
  'The relays passed, in order',
);

export const SEEK = extension(108, 'SEEK', 'receipts: what the source signs of its request', {
  wide: flag('The answer is to be flooded'),
  thorough: flag('Every relay is to pass it on, whatever its neighbours do'),
  picky: flag('No suspect path is wanted'),
  wary: flag('A copy counts only if its sender answers a LINK_CHECK'),
  reserved: reserved(4),
  ring: uint(8, 'The most hops that the request may travel'),
  life: uint(32, 'Random, and new each time the source starts'),
  serial: serial('the source’s'),
  key: bytes(KEY_BYTES, 'The source’s ephemeral X25519 key'),
  nodes: list(record({ node: address('A suspect'), blame }, 'A node’s weight'), 'The nodes that the source blames'),
  links: list(
    record({ one: address('An end'), other: address('The other'), blame }, 'A link’s weight'),
    'The links that it blames',
  ),
  signature: bytes(SIGNATURE_BYTES, 'The source’s'),
});

export const ANSWER = extension(
  109,
  'ANSWER',
  'receipts: the destination’s answer, in a RREP or in the RREQ flooded back',
  {
    serial: serial('the destination’s'),
    key: bytes(KEY_BYTES, 'The destination’s ephemeral X25519 key'),
    signature: bytes(SIGNATURE_BYTES, 'The destination’s'),
  },
);

export const TRAIL = extension(110, 'TRAIL', 'receipts: the way that this copy of a flood has come', {
  hops,
  signature: bytes(SIGNATURE_BYTES, 'The last relay’s'),
});

export const RETURN = extension(111, 'RETURN', 'receipts: the request’s trail, along which a RREP goes back', {
  id: uint(32, 'Of the request'),
  hops,
  seal,
});

export const CERTIFICATE_REQUEST = message(
  56,
  'CERTIFICATE_REQUEST',
  'receipts: asks a neighbour about nodes that it has named',
  {
    wanted: list(address('A node'), 'Whose certificates are missing', 1),
  },
);

export const CERTIFICATES = message(57, 'CERTIFICATES', 'receipts: the answer to that', {
  certificates: list(bytes(CERTIFICATE_BYTES, 'As the authority issued it'), 'Those that the sender has', 1),
});

export const REPORT = message(58, 'REPORT', 'receipts: answers an audit, or tells of a broken link', {
  source: address('The lane’s source, to which this goes'),
  destination: address('The lane’s destination'),
  lane: uint(32, 'The lane'),
  entries: list(
    record(
      {
        audited: flag('It answers an audit. If the last entry does not, that node cannot go on'),
        reserved: reserved(7),
        seen: uint(32, 'Bit n is set if the frame n before the audit’s last came here'),
        receipted: uint(32, 'The highest frame whose receipt came back here'),
        tag: tag('From this node to the source, over this entry and those behind it'),
      },
      'One node’s word',
    ),
    'The sender’s first',
    1,
  ),
  seal,
});

export const LINK_CHECK = message(
  59,
  'LINK_CHECK',
  'receipts: asks whether a node that was heard can be reached, or answers that',
  {
    answer: flag('This is the answer'),
    reserved: reserved(7),
    nonce: uint(32, 'Chosen by the one that asks'),
    seal,
  },
);

/** In front of every payload. The tags come first, so that all that they cover is in one piece. */
const waybill = {
  tags: list(tag('From the sender'), 'One for each relay, then one for the receiver', 1),
  relays: list(address('A relay'), 'The path between the two ends'),
};

const lane = uint(32, 'Random; names this use of this path');

const receipt = record(
  {
    lane: uint(32, 'A lane that comes the other way along this path'),
    highest: uint(32, 'The latest frame that has arrived on it'),
    arrived: uint(32, 'Bit n is set if the frame n before that has arrived'),
  },
  'The receiver’s own frames, confirmed',
);

export const CARGO = payload(95, 'CARGO', 'receipts: a sealed packet', {
  ...waybill,
  lane,
  frame: uint(32, 'Counts the frames of the lane, from 1'),
  receipts: list(receipt, 'None or one'),
  session: uint(32, 'Names the keys'),
  counter: uint(32, 'The nonce'),
  text: rest('The stream, the packet’s number in it, its protocol and the packet, sealed'),
});

export const RECEIPT = payload(96, 'RECEIPT', 'receipts: a receipt that found no packet to ride on', {
  ...waybill,
  receipt,
});

export const AUDIT = payload(97, 'AUDIT', 'receipts: asks each node of a path what it has seen', {
  ...waybill,
  lane,
  last: uint(32, 'The last of the 32 frames in question'),
  waitMs: uint(16, 'How long a node waits for each hop behind it'),
});

export type Seek = PartOf<typeof SEEK>;
export type SeekAnswer = PartOf<typeof ANSWER>;
export type TrailHop = PartOf<typeof TRAIL>['hops'][number];
export type Report = PartOf<typeof REPORT>;
export type LinkCheck = PartOf<typeof LINK_CHECK>;
export type ReportEntry = Report['entries'][number];
export type Cargo = PartOf<typeof CARGO>;
export type Receipt = Cargo['receipts'][number];
export type Audit = PartOf<typeof AUDIT>;
