/** What EAODV adds to the wire. */
import { address, extension, list, message, reserved } from '../../core/wire/layout.ts';

export const REPLIER = extension(91, 'REPLIER', 'EAODV: who made a reply', {
  replier: address('The node that made it'),
});

export const BLACKLIST = message(
  40,
  'BLACKLIST',
  'EAODV: nodes that answered a request for an address that does not exist',
  {
    reserved: reserved(16),
    suspects: list(address('A node'), 'The nodes to exclude', 1),
  },
);
