/** The intrusion detection system of Su (2011), against which the backbone paper measures itself. */
import { object, truth, whole } from '../../base/input/schema.ts';
import type { Credentials } from '../../core/crypto/credentials.ts';
import { definePlugin, type Hooks } from '../../core/plugin.ts';
import { DATA, isReply } from '../../core/wire/messages.ts';
import { Blocks } from './blocks.ts';
import { BLOCK } from './messages.ts';
import { Sniffer } from './sniffer.ts';

export const ids = definePlugin({
  name: 'ids',
  summary: 'Fixed, trusted sniffers block a node that replies to requests which it did not relay.',
  options: object({
    threshold: whole(1, 1000).default(5).describe('The suspicion at which a node is blocked. Default: 5.'),
    recheck: truth.default(true).describe('A sniffer repeats the request behind a suspicious reply. Default: true.'),
  }),
  layouts: [BLOCK],
  aodv: { destinationOnly: true, gratuitous: false },
  needsIdentity: () => true,
  anchors: () => 'everywhere',

  create(node, options): Hooks {
    const blocks = new Blocks(node, node.credentials as Credentials);
    const sniffer = node.anchors.includes(node.address) ? new Sniffer(node, blocks, options) : undefined;
    return {
      receive(envelope, next) {
        const { from, message } = envelope;
        sniffer?.hear(envelope);
        if (BLOCK.is(message)) blocks.receive({ ...envelope, message });
        else if (!blocks.has(from)) next(envelope);
        else if (DATA.is(message)) node.drop(message, 'refused');
        else {
          node.refuse(envelope, ['blockedSender', 'its sender is blocked']);
          // It is still at work, and a neighbour may have missed the block.
          if (isReply(message)) blocks.announce(from);
        }
      },
      distrusts: () => blocks.distrusts(),
      overhear: sniffer && ((envelope) => sniffer.hear(envelope)),
    };
  },
});
