/** SRD-AODV: Bhakte and Kulkarni, "Prevention of Black Hole Attacks in AODV-Based MANETs Using Secure Route Discovery". */
import { object } from '../../base/input/schema.ts';
import type { Credentials } from '../../core/crypto/credentials.ts';
import { TAG_BYTES } from '../../core/crypto/symmetric.ts';
import { definePlugin, type Envelope, type Node } from '../../core/plugin.ts';
import { packedBytes } from '../../core/wire/fields.ts';
import { extend, extensionOf } from '../../core/wire/layout.ts';
import { DATA, isHello, isReply, RERR, type Rerr, RREP, RREQ, type Rrep } from '../../core/wire/messages.ts';
import { rekey, Sessions } from '../sessions.ts';
import { SignatureGate } from '../signature-gate.ts';
import { boundJump, SecureDiscovery } from './discovery.ts';
import { helloText } from './handshake.ts';
import { SEALED, SRD_HELLO, SRD_REPLY, SRD_REQUEST } from './messages.ts';
import { environment, Threshold } from './threshold.ts';
import { SealedTransport } from './transport.ts';

export const srd = definePlugin({
  name: 'srd',
  summary: 'Signs route discovery, agrees on a session key in the same step, and seals data from end to end.',
  options: object({ environment, rekey }),
  layouts: [SRD_REQUEST, SRD_REPLY, SRD_HELLO, SEALED],
  aodv: { destinationOnly: true, gratuitous: false },
  needsIdentity: () => true,
  sealing: { payload: SEALED, protocolAt: 0 },
  overheadBytes: () => packedBytes(SEALED, { text: 1 + TAG_BYTES }),

  create(node, options) {
    const credentials = node.credentials as Credentials;
    const threshold = new Threshold(node, options.environment);
    const gate = new SignatureGate(node, credentials);
    const sessions = new Sessions(node, options.rekey);
    const transport = new SealedTransport(node, credentials, sessions);
    const discovery = new SecureDiscovery(node, { credentials, gate, threshold, sessions, transport });

    function isGenuine(envelope: Envelope<Rrep>): boolean {
      const { message: hello } = envelope;
      return gate.admits(envelope, hello.destination, helloText(hello), extensionOf(hello, SRD_HELLO)?.signature);
    }

    return {
      receive(envelope, next) {
        const { message } = envelope;
        if (DATA.is(message)) transport.receive({ ...envelope, message }, next);
        else if (RREQ.is(message)) discovery.receiveRequest({ ...envelope, message }, next);
        else if (RERR.is(message)) next({ ...envelope, message: withBoundedNumbers(node, message) });
        else if (isReply(message)) discovery.receiveReply({ ...envelope, message }, next);
        else if (!RREP.is(message) || isGenuine({ ...envelope, message })) next(envelope);
      },
      transmit(envelope, next) {
        const { message } = envelope;
        threshold.keepOwnBelow();
        if (DATA.is(message)) transport.transmit({ ...envelope, message }, next);
        else if (RREQ.is(message) && message.originator === node.address)
          discovery.transmitRequest({ ...envelope, message }, next);
        else if (!RREP.is(message) || message.destination !== node.address) next(envelope);
        else if (!isHello(message)) discovery.transmitReply({ ...envelope, message }, next);
        else {
          const signature = credentials.keys.signing.sign(helloText(message));
          next({ ...envelope, message: extend(message, SRD_HELLO.of({ signature })) });
        }
      },
      send: (packet, next) => transport.send(packet, next),
      judge: ({ sequence }) =>
        sequence === undefined ? ['unprovenNeighbor', 'anyone can send from a neighbour’s address'] : undefined,
      ready: (destination) => transport.sessionFor(destination) !== undefined,
    };
  },
});

/** A RERR is not signed, and its numbers would end up in this node's signed requests. */
function withBoundedNumbers(node: Node, error: Rerr): Rerr {
  const unreachable = error.unreachable.map(({ destination, sequence }) => ({
    destination,
    sequence: boundJump(node, node.route(destination)?.sequence ?? sequence, sequence),
  }));
  return { ...error, unreachable };
}
