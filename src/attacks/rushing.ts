/** The rushing attack: a node heeds only the first copy of a request, so the quickest relay gets the route. */
import { object } from '../base/input/schema.ts';
import type { Hooks, Node } from '../core/plugin.ts';
import { extend, type Part } from '../core/wire/layout.ts';
import { DATA, HOP_LIMIT, RREQ } from '../core/wire/messages.ts';
import { defineAttack } from './attack.ts';
import { DROPPING, dropping } from './dropper.ts';
import type { Insider } from './insider/insider.ts';
import { insiderOf } from './insider/list.ts';
import { isInTransit } from './transit.ts';

export const NO_JITTER = { broadcastJitter: 0 };

/** A control message of others, of AODV or of any defense, as if it had set out from here. */
function withoutHops(message: Part, { address }: Node): Part {
  const { hopCount } = message as Part & { hopCount?: number };
  return hopCount && !DATA.is(message) && isInTransit(message, address)
    ? ({ ...message, hopCount: 0 } as Part)
    : message;
}

export function rush(node: Node, insider: Insider, drop: number): Hooks & Required<Pick<Hooks, 'receive'>> {
  const receive = dropping(node, drop);
  const unlimited = HOP_LIMIT.of({ limit: node.parameters.netDiameter });
  const shortcut = drop === 1 ? insider.shortcut : undefined;
  return {
    overhear: shortcut,
    /** It carries a request beyond its ring, where no honest copy competes. */
    receive(envelope, next) {
      const { message } = envelope;
      if (shortcut?.(envelope)) return;
      if (RREQ.is(message) && isInTransit(message, node.address))
        next({ ...envelope, message: extend(message, unlimited) });
      else receive(envelope, next);
    },
    transmit(envelope, next) {
      const message = insider.understate?.(envelope.message) ?? withoutHops(envelope.message, node);
      if (message !== envelope.message)
        node.emit({ type: 'misdeed', step: 'rush', text: `understates the distance in a ${message.kind}` });
      next({ ...envelope, message });
    },
  };
}

export const rushing = defineAttack({
  name: 'rushing',
  summary: 'A dropper that relays each RREQ at once, and understates the hop count.',
  options: object(DROPPING),
  aodv: NO_JITTER,
  create: (node, { drop }) => rush(node, insiderOf(node), drop),
});
