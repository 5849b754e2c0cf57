/** Seals and opens an application's packet. Its stream and number stay the same when it is sent again, so the destination knows it. */
import type { Sealed, Session } from '../../core/crypto/session.ts';
import { TAG_BYTES, words } from '../../core/crypto/symmetric.ts';
import { packedBytes } from '../../core/wire/fields.ts';
import type { Data } from '../../core/wire/messages.ts';
import { dataHeader } from '../sealed-data.ts';
import { CARGO } from './messages.ts';

const LABEL_BYTES = 9;

export const sealing = { payload: CARGO, protocolAt: LABEL_BYTES - 1 };

export function overheadBytes(hops: number): number {
  return packedBytes(CARGO, { tags: hops, relays: hops - 1, receipts: 1, text: LABEL_BYTES + TAG_BYTES });
}

export interface SealedPacket {
  readonly packet: Data;
  readonly stream: number;
  readonly number: number;
}

export function sealPacket(session: Session, { packet, stream, number }: SealedPacket): Sealed {
  return session.seal(dataHeader(packet), words(stream, number), Uint8Array.of(packet.protocol), packet.payload);
}

export function openPacket(session: Session, frame: Data, sealed: Sealed): SealedPacket | undefined {
  const plain = session.open(dataHeader(frame), sealed);
  if (typeof plain === 'string' || plain.length < LABEL_BYTES) return undefined;
  const label = new DataView(plain.buffer, plain.byteOffset);
  const packet = { ...frame, protocol: label.getUint8(sealing.protocolAt), payload: plain.subarray(LABEL_BYTES) };
  return { packet, stream: label.getUint32(0), number: label.getUint32(4) };
}
