/** Black holes in pairs. The one that wins a route is seen to forward its data: to the other, which drops it. */

import type { Address } from '../base/address.ts';
import { address, object } from '../base/input/schema.ts';
import type { Hooks, Node } from '../core/plugin.ts';
import { DATA, type Data, MAX_HOP_COUNT, RREQ } from '../core/wire/messages.ts';
import { defineAttack } from './attack.ts';
import { blackhole, FORGING } from './blackhole.ts';
import { Forger } from './forger.ts';
import { insiderOf } from './insider/list.ts';
import { isInTransit, swallow } from './transit.ts';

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
    const link = new PartnerLink(node, partner);
    return {
      receive(envelope, next) {
        const { from, message } = envelope;
        link.heard(from);
        if (insider.vouch?.(envelope, partner)) return;
        const isOthers = from !== partner && isInTransit(message, node.address);
        if (isOthers && DATA.is(message) && message.destination !== partner && link.isNear) {
          node.emit({ type: 'misdeed', step: 'handOver', text: 'hands a packet to its partner' });
          node.transmit(partner, { ...message, hopCount: Math.min(message.hopCount + 1, MAX_HOP_COUNT) } as Data);
        } else forger.receive(envelope, next);
        if (isOthers && (DATA.is(message) || RREQ.is(message))) link.call();
      },
      overhear(envelope) {
        link.heard(envelope.from);
        if (hijack && envelope.from !== partner && envelope.to !== partner) forger.overhear(envelope);
      },
      failed(envelope, next) {
        const { to, message } = envelope;
        if (to === partner) link.lost();
        if (DATA.is(message) && isInTransit(message, node.address)) swallow(node, message);
        else next(envelope);
      },
    };
  },
});

/** Whether the partner is in range. It learns that as any node does: by hearing it, and by asking for it. */
class PartnerLink {
  private heardAt = -Infinity;
  private calledAt = -Infinity;

  constructor(
    private readonly node: Node,
    private readonly partner: Address,
  ) {}

  get isNear(): boolean {
    return this.node.now - this.heardAt < this.node.parameters.activeRouteTimeoutMs;
  }

  heard(from: Address): void {
    if (from === this.partner) this.heardAt = this.node.now;
  }

  lost(): void {
    this.heardAt = -Infinity;
  }

  call(): void {
    if (this.node.now - Math.max(this.heardAt, this.calledAt) < CALL_INTERVAL_MS) return;
    this.calledAt = this.node.now;
    this.node.request(this.partner, 1);
  }
}
