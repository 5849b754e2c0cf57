/** SPAODV: Alnadhery and Baneamoon, "Reduce Impact Blackhole Attack in AODV Protocol", 2020. */
import { object, truth } from '../../base/input/schema.ts';
import { definePlugin } from '../../core/plugin.ts';
import { isReply, RREQ } from '../../core/wire/messages.ts';
import { MultipleReplies } from '../multiple-replies.ts';
import { Candidates } from '../path-check/candidates.ts';
import { Checks } from '../path-check/checks.ts';
import { REPLY_PATH } from '../path-check/messages.ts';
import { SignatureGate } from '../signature-gate.ts';
import { CHECKVERIFY, VERIFY, VERIFY_SIGNATURE } from './messages.ts';
import { isSignedByDestination, makeVerify } from './signatures.ts';

const MOST = { requests: 1024, answers: 32 };

export const spaodv = definePlugin({
  name: 'spaodv',
  summary: 'Uses a reply only after the destination has answered a check along its path.',
  options: object({
    signed: truth
      .default(false)
      .describe('The destination signs each VERIFY, so nodes need identities. Default: false.'),
  }),
  layouts: [REPLY_PATH, CHECKVERIFY, VERIFY, VERIFY_SIGNATURE],
  needsIdentity: ({ signed }) => signed,

  create(node, { signed }) {
    const signer = signed ? node.credentials : undefined;
    const gate = signer && new SignatureGate(node, signer);
    const replies = new MultipleReplies(node, MOST);
    const checks = new Checks(node, { check: CHECKVERIFY.of, answer: (answer) => makeVerify(answer, signer) });
    const candidates = new Candidates(node, (destination, path) => checks.start(checks.draft(destination, path)));
    return {
      receive(envelope, next) {
        const { message } = envelope;
        if (RREQ.is(message) && message.destination === node.address) {
          if (replies.receive(message, envelope.from)) next(envelope);
        } else if (isReply(message)) candidates.receiveReply({ ...envelope, message });
        else if (CHECKVERIFY.is(message)) checks.receiveCheck(envelope, message);
        else if (VERIFY.is(message)) {
          const verify = { ...envelope, message };
          checks.receiveAnswer(verify, () => !gate || isSignedByDestination(gate, verify));
        } else next(envelope);
      },
      observe: (event) => candidates.observe(event),
    };
  },
});
