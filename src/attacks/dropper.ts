/** The attackers that tell no lie: the next-node paper's two types, and the wormhole, whose tunnel is the host's work. */
import { share } from '../base/input/quantities.ts';
import { object } from '../base/input/schema.ts';
import type { Envelope, Next, Node } from '../core/plugin.ts';
import { defineAttack } from './attack.ts';
import { isInTransit, isTransitData, relayNothing, swallow } from './transit.ts';

export const DROPPING = { drop: share.default(1).describe('The share of data frames that it drops. Default: 1.') };

export function dropping(node: Node, drop: number) {
  return (envelope: Envelope, next: Next<Envelope>): void => {
    const { message } = envelope;
    if (isTransitData(message, node.address) && node.random.fraction() < drop) swallow(node, message);
    else next(envelope);
  };
}

export const dropper = defineAttack({
  name: 'dropper',
  summary: 'Is honest with control messages, and drops data frames.',
  options: object(DROPPING),
  create: (node, { drop }) => ({ receive: dropping(node, drop) }),
});

export const wormhole = defineAttack({
  ...dropper,
  name: 'wormhole',
  summary: 'Droppers in pairs, joined by a private tunnel that makes them look like neighbours.',
  pairing: 'tunnel',
});

export const mute = defineAttack({
  name: 'mute',
  summary: 'Forwards nothing: neither control messages nor data.',
  options: object({}),
  create(node) {
    let hasBegun = false;
    return {
      receive(envelope, next) {
        if (!hasBegun && isInTransit(envelope.message, node.address)) {
          hasBegun = true;
          node.emit({ type: 'misdeed', step: 'ignore', text: 'forwards nothing from now on' });
        }
        relayNothing(node, envelope, next);
      },
    };
  },
});
