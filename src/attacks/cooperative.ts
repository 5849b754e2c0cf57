/** Black holes in pairs. The one that wins a route is seen to forward its data: to the other, which drops it. */
import { address, object } from '../base/input/schema.ts';
import type { Hooks } from '../core/plugin.ts';
import { DATA, type Data, MAX_HOP_COUNT, RREQ } from '../core/wire/messages.ts';
import { defineAttack } from './attack.ts';
import { blackhole, FORGING } from './blackhole.ts';
import { Forger } from './forger.ts';
import { insiderOf } from './insider/list.ts';
import { isInTransit, isTransitData, swallow } from './transit.ts';

const CALL_INTERVAL_MS = 1000;

export const cooperative = defineAttack({
  name: 'cooperative',
  summary: 'Black holes in pairs: one wins the route and hands the data to the other. They vouch for each other.',
  options: object({
    ...FORGING,
    partner: address.optional().describe('The other one’s address. Default: pairs form in the order listed.'),
  }),
  pairing: 'partner',
  create(node, options): Hooks {
    const { partner, hijack = node.now > 0 } = options;
    if (partner === undefined || partner === node.address) return blackhole.create(node, options);
    const insider = insiderOf(node);
    const forger = new Forger(node, insider, options);
    // It learns whether the partner is in range as any node does: by hearing it, and by asking for it.
    let heardAt = -Infinity;
    let calledAt = -Infinity;
    return {
      receive(envelope, next) {
        const { from, message } = envelope;
        if (from === partner) heardAt = node.now;
        if (insider.vouch?.(envelope, partner)) return;
        const isOthers = from !== partner && isInTransit(message, node.address);
        const isNear = node.now - heardAt < node.parameters.activeRouteTimeoutMs;
        if (isOthers && DATA.is(message) && message.destination !== partner && isNear) {
          node.emit({ type: 'misdeed', step: 'handOver', text: 'hands a packet to its partner' });
          node.transmit(partner, { ...message, hopCount: Math.min(message.hopCount + 1, MAX_HOP_COUNT) } as Data);
        } else forger.receive(envelope, next);
        const needsPartner = isOthers && (DATA.is(message) || RREQ.is(message));
        if (needsPartner && node.now - Math.max(heardAt, calledAt) >= CALL_INTERVAL_MS) {
          calledAt = node.now;
          node.request(partner, 1);
        }
      },
      overhear(envelope) {
        if (envelope.from === partner) heardAt = node.now;
        if (hijack && envelope.from !== partner && envelope.to !== partner) forger.overhear(envelope);
      },
      failed(envelope, next) {
        const { to, message } = envelope;
        if (to === partner) heardAt = -Infinity;
        if (isTransitData(message, node.address)) swallow(node, message);
        else next(envelope);
      },
    };
  },
});
