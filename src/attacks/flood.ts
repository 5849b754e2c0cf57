/** The RREQ flood: nobody can answer a request for an address that does not exist, so every node relays it. */
import type { Address } from '../base/address.ts';
import { object, whole } from '../base/input/schema.ts';
import { below } from '../base/random.ts';
import { defineAttack } from './attack.ts';

const MAX_PER_SECOND = 5000;
/** The upper half of the attacker's own /16, where no test network has nodes. */
const UNUSED = { first: 0x8000, count: 0x7fff };

export const flood = defineAttack({
  name: 'flood',
  summary: 'Sends RREQs for unknown addresses as fast as the medium allows.',
  options: object({
    rate: whole(1, MAX_PER_SECOND)
      .default(1000)
      .describe('RREQs a second. Default: 1000, which is more than a 2 Mb/s radio can send.'),
  }),
  aodv: { rreqRatelimit: 2 * MAX_PER_SECOND, broadcastJitter: 0 },
  create(node, { rate }) {
    const network = node.address - (node.address % 0x10000);
    function send(): void {
      node.request((network + UNUSED.first + below(node.random, UNUSED.count)) as Address, node.parameters.netDiameter);
      node.after(1000 / rate, send);
    }
    node.after(0, () => {
      node.emit({ type: 'misdeed', step: 'flood', text: `starts to send ${rate} RREQs a second` });
      send();
    });
    return {};
  },
});
