/** What SPAODV, MAODV and the next-node check all put on the wire, each under its own names. */
import {
  address,
  bytes,
  extension,
  flag,
  list,
  reserved,
  sequence,
  uint,
  type Values,
} from '../../core/wire/layout.ts';

export const NONCE_BYTES = 8;

export const REPLY_PATH = extension(
  81,
  'REPLY_PATH',
  'The way that a reply has come, so that a check can go back along it',
  {
    path: list(address('A node'), 'The nodes before the sender, nearest first, ending with the one that replied', 1),
  },
);

export const CHECK_FIELDS = {
  unknownSequence: flag('Nobody on the way so far knows the destination’s number'),
  reserved: reserved(15),
  hopCount: uint(8, 'Hops from the source'),
  source: address('The node that checks'),
  destination: address('The node that must answer'),
  destinationSequence: sequence('The newest confirmed number on the way so far'),
  nonce: bytes(NONCE_BYTES, 'Fresh for each check'),
  path: list(address('A node'), 'The nodes to pass after the receiver; beyond them, routes are followed'),
};

export const ANSWER_FIELDS = {
  reserved: reserved(16),
  hopCount: uint(8, 'Hops to the destination'),
  source: address('The node that checks'),
  destination: address('The node that answers'),
  destinationSequence: sequence('The destination’s own number'),
  nonce: bytes(NONCE_BYTES, 'From the check'),
};

export type Check = Values<typeof CHECK_FIELDS>;
export type CheckAnswer = Values<typeof ANSWER_FIELDS>;
export type CheckName = Pick<Check, 'source' | 'destination' | 'nonce'>;

export function checkKey({ source, destination, nonce }: CheckName): string {
  return `${source} ${destination} ${nonce.join()}`;
}
