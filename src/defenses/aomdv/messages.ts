/** What AOMDV adds to the wire. */
import { address, extension, payload, reserved } from '../../core/wire/layout.ts';

export const HOP1 = extension(85, 'HOP1', 'AOMDV: tells link-disjoint paths apart', {
  hop1: address('The node next to a RREQ’s originator, or to a RREP’s destination, on the advertised path'),
});

export const KEEPALIVE = payload(81, 'KEEPALIVE', 'AOMDV: keeps a spare path from expiring', { reserved: reserved(8) });
