/** Checks frames from the air by the recipes of docs/defenses/receipts.md, with none of the defense's own proofs. */
import { createHash, createHmac } from 'node:crypto';
import { expect, test } from 'vitest';
import { verifier } from '../../../src/core/crypto/curves.ts';
import { pack } from '../../../src/core/wire/fields.ts';
import { extensionOf } from '../../../src/core/wire/layout.ts';
import { ANSWER, REPORT, RETURN, SEEK, TRAIL } from '../../../src/defenses/receipts/messages.ts';
import { isCargo, keysOf, network, pairKey, turn } from './network.js';

const word = (number) => Buffer.from(number.toString(16).padStart(8, '0'), 'hex');
const L = (purpose, ...parts) =>
  Buffer.concat([
    Buffer.from(`meshward ${purpose}\0`),
    ...parts.map((part) => (part.length === undefined ? word(part) : part)),
  ]);
const H = (bytes) => createHash('sha256').update(bytes).digest();
const flat = (hops) => hops.flatMap(({ relay, serial, tag }) => [relay, serial, tag]);
const ZEROS = new Uint8Array(8);

test('each signature, tag and seal covers the text that the page gives', () => {
  const net = turn(network(['s-a-b-d']), 'd', 0, (frame) => !isCargo(frame));
  net.run(4);
  const [S, B, D] = ['s', 'b', 'd'].map((name) => net.addressOf(name));
  const signs = (name, text, { signature }) =>
    expect(verifier(keysOf(net, name).signing.publicKey)(text, signature)).toBe(true);
  const tags = (one, other, text, tag) =>
    expect(Buffer.from(tag)).toEqual(
      createHmac('sha256', pairKey(net, one, other))
        .update(text)
        .digest()
        .subarray(0, 8),
    );

  const reply = net.sent('RREP', 'd').find(({ to }) => to === 'b').message;
  const [answer, way] = [extensionOf(reply, ANSWER), extensionOf(reply, RETURN)];
  const request = net.sent('RREQ', 'b').find(({ message }) => message.id === way.id).message;
  const [seek, trail] = [extensionOf(request, SEEK), extensionOf(request, TRAIL)];
  const seekText = L('receipts seek', request.id, S, D, pack(SEEK, seek).subarray(0, -64));
  const digest = H(seekText);
  signs('s', seekText, seek);
  signs('d', L('receipts answer', digest, pack(ANSWER, answer).subarray(0, -64)), answer);
  signs('b', L('receipts trail', digest, ...flat(trail.hops)), trail);
  tags('b', 's', L('receipts hop', digest, B, ...flat(trail.hops.slice(0, 1))), trail.hops[1].tag);
  tags('d', 'b', L('receipts reply', way.id, S, D, pack(ANSWER, answer), ...flat(way.hops)), way.seal);

  const { protocol, id, payload } = net.frames.find(isCargo).message;
  const frameText = L('receipts frame', protocol, id, S, D, H(payload.subarray(25)), payload.subarray(17, 25));
  tags('s', 'b', frameText, payload.subarray(9, 17));

  const report = net.sent('REPORT', 'b')[0].message;
  const [own, ...behind] = report.entries;
  const entries = [{ ...own, tag: ZEROS }, ...behind];
  tags('b', 's', L('receipts entry', pack(REPORT, { ...report, entries, seal: ZEROS })), own.tag);
  tags('b', 'a', L('receipts report', pack(REPORT, { ...report, seal: ZEROS })), report.seal);
});
