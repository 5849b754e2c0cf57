/** What each signature, tag and seal covers, and the frames that a relay makes with them. */
import type { Address } from '../../base/address.ts';
import type { Certificate } from '../../core/crypto/certificate.ts';
import type { Keys } from '../../core/crypto/credentials.ts';
import { KEY_BYTES, SIGNATURE_BYTES, type SigningKey } from '../../core/crypto/curves.ts';
import { derive, hash, mac, sameSecret, withPurpose } from '../../core/crypto/symmetric.ts';
import { pack } from '../../core/wire/fields.ts';
import { extend } from '../../core/wire/layout.ts';
import type { Data, Rrep, Rreq } from '../../core/wire/messages.ts';
import {
  ANSWER,
  REPORT,
  RETURN,
  type Report,
  type ReportEntry,
  SEEK,
  type Seek,
  type SeekAnswer,
  TAG_BYTES,
  TRAIL,
  type TrailHop,
} from './messages.ts';

export const NO_SIGNATURE = new Uint8Array(SIGNATURE_BYTES);
export const NO_TAG = new Uint8Array(TAG_BYTES);

const tagOf = (key: Uint8Array, purpose: string, ...parts: (Uint8Array | number)[]): Uint8Array =>
  mac(key, withPurpose(purpose, ...parts), TAG_BYTES);

const unsigned = (packed: Uint8Array): Uint8Array => packed.subarray(0, -SIGNATURE_BYTES);

function flatten(hops: readonly TrailHop[]): (Uint8Array | number)[] {
  const parts: (Uint8Array | number)[] = [];
  for (const { relay, serial, tag } of hops) parts.push(relay, serial, tag);
  return parts;
}

/** From X25519 between two certified keys. It proves who made a tag, and seals no data. */
export function pairKey(own: Keys, other: Certificate): Uint8Array | undefined {
  const secret = own.exchange.agree(other.exchangeKey);
  return secret && derive(secret, new Uint8Array(0), withPurpose('receipts pair'), KEY_BYTES);
}

export function seekText({ id, originator, destination }: Rreq, seek: Seek): Uint8Array {
  return withPurpose('receipts seek', id, originator, destination, unsigned(pack(SEEK, seek)));
}

/** A flood is known by its digest: the hash of the text that its first sender signed. */
export function answerText(seekDigest: Uint8Array, answer: SeekAnswer): Uint8Array {
  return withPurpose('receipts answer', seekDigest, unsigned(pack(ANSWER, answer)));
}

export function trailText(digest: Uint8Array, hops: readonly TrailHop[]): Uint8Array {
  return withPurpose('receipts trail', digest, ...flatten(hops));
}

/** The copy of a flood that has come by these hops, signed by the last. */
export function withTrail(key: SigningKey, request: Rreq, digest: Uint8Array, hops: readonly TrailHop[]): Rreq {
  const signature = key.sign(trailText(digest, hops));
  return extend({ ...request, hopCount: hops.length }, TRAIL.of({ hops, signature }));
}

export function hopTag(key: Uint8Array, digest: Uint8Array, earlier: readonly TrailHop[], relay: Address): Uint8Array {
  return tagOf(key, 'receipts hop', digest, relay, ...flatten(earlier));
}

export function replySeal(
  key: Uint8Array,
  reply: Rrep,
  answer: SeekAnswer,
  id: number,
  hops: readonly TrailHop[],
): Uint8Array {
  return tagOf(key, 'receipts reply', id, reply.originator, reply.destination, pack(ANSWER, answer), ...flatten(hops));
}

/** A reply on its way back along a trail, for the neighbour that shares the key. */
export function sealedReply(
  key: Uint8Array,
  reply: Rrep,
  answer: SeekAnswer,
  id: number,
  hops: readonly TrailHop[],
): Rrep {
  return { ...reply, extensions: [answer, RETURN.of({ id, hops, seal: replySeal(key, reply, answer, id, hops) })] };
}

export function entryTag(
  key: Uint8Array,
  report: Omit<Report, 'kind' | 'seal'>,
  entry: Omit<ReportEntry, 'tag'>,
): Uint8Array {
  const entries = [{ ...entry, tag: NO_TAG }, ...report.entries];
  return tagOf(key, 'receipts entry', pack(REPORT, { ...report, entries, seal: NO_TAG }));
}

export function reportSeal(key: Uint8Array, report: Omit<Report, 'kind' | 'seal'>): Uint8Array {
  return tagOf(key, 'receipts report', pack(REPORT, { ...report, seal: NO_TAG }));
}

/** Puts a node's word in front of the entries, tagged for the source, and seals it all for the previous hop. */
export function wrappedReport(
  sourceKey: Uint8Array,
  previousKey: Uint8Array,
  inner: Omit<Report, 'kind' | 'seal'>,
  ownEntry: Omit<ReportEntry, 'tag'>,
): Report {
  const report = { ...inner, entries: [{ ...ownEntry, tag: entryTag(sourceKey, inner, ownEntry) }, ...inner.entries] };
  return REPORT.of({ ...report, seal: reportSeal(previousKey, report) });
}

export function checkSeal(key: Uint8Array, sender: Address, answer: boolean, nonce: number): Uint8Array {
  return tagOf(key, 'receipts check', sender, Number(answer), nonce);
}

/** Where a waybill's tag starts, after the count. */
const offsetOf = (index: number): number => 1 + index * TAG_BYTES;
const bodyDigest = ({ payload }: Data): Uint8Array => hash(payload.subarray(offsetOf(payload[0] as number)));

/** A tag covers the later ones, so whoever spoils any part of a frame is found out by the very next node. */
function frameTag(key: Uint8Array, frame: Data, digest: Uint8Array, index: number): Uint8Array {
  const { protocol, id, source, destination, payload } = frame;
  const later = payload.subarray(offsetOf(index + 1), offsetOf(payload[0] as number));
  return tagOf(key, 'receipts frame', protocol, id, source, destination, digest, later);
}

/** Fills in the tags of a new frame, with the sender's key for each node after it. */
export function stamp(frame: Data, keys: readonly Uint8Array[]): Data {
  const digest = bodyDigest(frame);
  for (let index = keys.length - 1; index >= 0; index--)
    frame.payload.set(frameTag(keys[index] as Uint8Array, frame, digest, index), offsetOf(index));
  return frame;
}

export function isStamped(frame: Data, key: Uint8Array): boolean {
  const { hopCount, payload } = frame;
  const tag = payload.subarray(offsetOf(hopCount), offsetOf(hopCount + 1));
  return sameSecret(tag, frameTag(key, frame, bodyDigest(frame), hopCount));
}
