/** What a node's applications put on the mesh, apart from forwarded ports. */
import { address, flag, payload, reserved, rest, uint } from '../../core/wire/layout.ts';

export const TEST = payload(0, 'TEST', 'A packet of a scenario’s flow', {
  content: rest('The packet’s id (little-endian), source and destination, then filler; cut to the flow’s size'),
});

export const IPV4 = payload(1, 'IPV4', 'An IP packet between two TUN devices', {
  packet: rest('With its IP header, whose addresses are those of the frame'),
});

export const ECHO = payload(2, 'ECHO', 'A ping between daemons, or its answer', {
  answer: flag('This is the answer'),
  reserved: reserved(7),
  token: uint(32, 'Pairs an answer with its ping'),
});

/** A question is as long as its answer, so a forged one cannot be used to amplify traffic. */
export const TRACE = payload(5, 'TRACE', 'Asks a node where it sends the packets for another, or answers', {
  answer: flag('This is the answer'),
  used: flag('A packet went to that next hop. If not, it is only the routing table’s'),
  reserved: reserved(6),
  token: uint(32, 'Pairs an answer with its question'),
  target: address('The node that is being traced'),
  nextHop: address('In an answer, the next hop to it; 0.0.0.0 if there is none'),
  usedMsAgo: uint(32, 'Milliseconds since that packet went'),
});
