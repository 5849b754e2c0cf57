/** The `tamper` attack: it forwards all data, but alters or replays each packet. */
import { share } from '../base/input/quantities.ts';
import { object } from '../base/input/schema.ts';
import type { Data } from '../core/wire/messages.ts';
import { defineAttack } from './attack.ts';
import { isTransitData } from './transit.ts';

const REPLAY_WITHIN_MS = 1000;

export const tamper = defineAttack({
  name: 'tamper',
  summary: 'Alters and replays the data that it forwards.',
  options: object({
    alter: share.default(0.5).describe('The share of data frames that it alters. It replays the rest. Default: 0.5.'),
  }),
  create: (node, { alter }) => ({
    transmit(envelope, next) {
      const { message } = envelope;
      if (!isTransitData(message, node.address)) return next(envelope);
      const { destination } = message;
      if (node.random.fraction() < alter) {
        node.emit({ type: 'misdeed', step: 'alter', destination, text: 'alters a packet' });
        return next({ ...envelope, message: altered(message) });
      }
      next(envelope);
      node.after(node.random.fraction() * REPLAY_WITHIN_MS, () => {
        node.emit({ type: 'misdeed', step: 'replay', destination, text: 'replays a packet' });
        next(envelope);
      });
    },
  }),
});

/** The last byte, so that any header of a defense still leads the frame to its destination. */
function altered(packet: Data): Data {
  const { payload } = packet;
  return { ...packet, payload: Buffer.concat([payload.subarray(0, -1), Uint8Array.of(~(payload.at(-1) ?? 0))]) };
}
