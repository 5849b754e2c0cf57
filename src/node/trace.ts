import { address, flag, payload, reserved, uint } from '../wire/layout.ts';

/** A question is as long as its answer, so that a forged one gains nothing. */
export const TRACE = payload(5, 'TRACE', 'Asks a node where it sends the packets for another, or answers', {
  answer: flag('This is the answer'),
  used: flag('A packet went to that next hop. If not, it is only the routing table’s'),
  reserved: reserved(6),
  token: uint(32, 'Pairs an answer with its question'),
  target: address('The node that is being traced'),
  nextHop: address('In an answer, the next hop to it; 0.0.0.0 if there is none'),
  usedMsAgo: uint(32, 'Milliseconds since that packet went'),
});
