/** The bytes of the handshake, without any state: the paper's equations 1 to 7. docs/defenses/srd.md lays them out. */
import type { Random } from '../../base/random.ts';
import { openBox, sealBox } from '../../core/crypto/box.ts';
import type { Keys } from '../../core/crypto/credentials.ts';
import { type ExchangeKey, exchangeKey, KEY_BYTES, type SigningKey } from '../../core/crypto/curves.ts';
import { Session } from '../../core/crypto/session.ts';
import { hash, sameBytes, withPurpose, words } from '../../core/crypto/symmetric.ts';
import { extensionOf } from '../../core/wire/layout.ts';
import { HELLO_INTERVAL, type Rrep, type Rreq } from '../../core/wire/messages.ts';
import { SRD_REPLY, SRD_REQUEST, type SrdReply, type SrdRequest } from './messages.ts';

type Unsigned<T> = Omit<T, 'kind' | 'signature'>;

/** A request that has proved genuine, as far as its reply depends on it. */
export interface VerifiedRequest {
  readonly id: number;
  /** The hash of what its source signed: both addresses, the id, the numbers and the sealed key. */
  readonly digest: Uint8Array;
}

export function requestText(
  request: Rreq,
  { unknownSequence, requestedSequence, box }: Unsigned<SrdRequest>,
): Uint8Array {
  const { originator, destination, id, originatorSequence } = request;
  return withPurpose(
    'srd request 1',
    originator,
    destination,
    id,
    originatorSequence,
    Number(unknownSequence),
    requestedSequence,
    box,
  );
}

export function replyText(reply: Rrep, digest: Uint8Array, { requestId, box }: Unsigned<SrdReply>): Uint8Array {
  const { originator, destination, destinationSequence, lifetimeMs } = reply;
  return withPurpose('srd reply 1', originator, destination, requestId, destinationSequence, lifetimeMs, digest, box);
}

export function helloText(hello: Rrep): Uint8Array {
  const intervalMs = extensionOf(hello, HELLO_INTERVAL)?.intervalMs ?? 0;
  return withPurpose('srd hello 1', hello.destination, hello.destinationSequence, intervalMs);
}

export function askedOf(request: Rreq, extension: Unsigned<SrdRequest>): VerifiedRequest {
  return { id: request.id, digest: hash(requestText(request, extension)) };
}

const requestContext = ({ originator, destination, id }: Rreq) => withPurpose('srd key 1', originator, destination, id);

/** At the source. `key` is made for this handshake alone, and opens its reply. */
export function makeRequest(
  request: Rreq,
  signing: SigningKey,
  destinationKey: Uint8Array,
  random: Random,
): { extension: SrdRequest; key: ExchangeKey } | undefined {
  const key = exchangeKey(random.bytes(KEY_BYTES));
  const box = sealBox(destinationKey, requestContext(request), key.publicKey, random.bytes(KEY_BYTES));
  if (!box) return undefined;
  const unsigned = { unknownSequence: request.unknownSequence, requestedSequence: request.destinationSequence, box };
  return { key, extension: SRD_REQUEST.of({ ...unsigned, signature: signing.sign(requestText(request, unsigned)) }) };
}

/** At the destination: the source's key. */
export function openRequest(request: Rreq, { box }: SrdRequest, keys: Keys): Uint8Array | undefined {
  return openBox(keys.exchange, requestContext(request), box);
}

/** At the destination. Nothing if the source's key has low order. */
export function makeReply(
  reply: Rrep,
  asked: VerifiedRequest,
  signing: SigningKey,
  sourceKey: Uint8Array,
  random: Random,
): { extension: SrdReply; session: Session } | undefined {
  const secret = random.bytes(KEY_BYTES);
  const plain = Buffer.concat([secret, words(reply.destination)]);
  const box = sealBox(sourceKey, asked.digest, plain, random.bytes(KEY_BYTES));
  if (!box) return undefined;
  const unsigned = { requestId: asked.id, box };
  const extension = SRD_REPLY.of({ ...unsigned, signature: signing.sign(replyText(reply, asked.digest, unsigned)) });
  return { extension, session: new Session(secret, asked.digest, 'responder') };
}

/** At the source, once the signature has been checked. The sealed address must be the reply's own. */
export function openReply(
  reply: Rrep,
  { box }: SrdReply,
  asked: VerifiedRequest,
  key: ExchangeKey,
): Session | undefined {
  const plain = openBox(key, asked.digest, box);
  if (!plain || !sameBytes(plain.subarray(KEY_BYTES), words(reply.destination))) return undefined;
  return new Session(plain.subarray(0, KEY_BYTES), asked.digest, 'initiator');
}
