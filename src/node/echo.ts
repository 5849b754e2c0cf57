import { flag, payload, reserved, uint } from '../wire/layout.ts';

export const ECHO = payload(2, 'ECHO', 'A ping between daemons, or its answer', {
  answer: flag('This is the answer'),
  reserved: reserved(7),
  token: uint(32, 'Pairs an answer with its ping'),
});

/** A daemon’s own packets, such as pings, take their ids from here up, clear of those of a test network's flows. */
export const FIRST_DAEMON_ID = 2 ** 31;
