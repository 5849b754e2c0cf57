/** What SPAODV, MAODV and the next-node check have in common: a recorded path, and an answer that anyone can write. */
import type { Node } from '../../core/plugin.ts';
import { extend } from '../../core/wire/layout.ts';
import type { Rrep } from '../../core/wire/messages.ts';
import { advance, newest, type Sequence } from '../../core/wire/sequence.ts';
import { type Check, type CheckAnswer, REPLY_PATH } from '../../defenses/path-check/messages.ts';
import type { Forgery } from './insider.ts';

/** Nothing looks at the size of an answer's number, so it can be safely ahead of one that was never heard. */
const LEAD = 1000;

/** The reply reads as the destination's own, which the attacker merely relays. */
export function withPath({ reply, partner }: Forgery): Rrep {
  const path = partner === undefined ? [reply.destination] : [partner, reply.destination];
  return extend(reply, REPLY_PATH.of({ path }));
}

export function outbid(node: Node, check: Check): Sequence {
  const known = node.route(check.destination)?.sequence;
  return advance(
    check.unknownSequence && known !== undefined ? known : newest(node.compare, check.destinationSequence, known),
    LEAD,
  );
}

export function forgeAnswer(node: Node, check: Check): CheckAnswer {
  const { source, destination, nonce } = check;
  node.emit({ type: 'misdeed', step: 'impersonate', destination, text: 'answers a check in the destination’s name' });
  return { hopCount: 1, source, destination, destinationSequence: outbid(node, check), nonce };
}
