/** Reads others' frames under `receipts`, without checking them. */
import type { Address } from '../../../base/address.ts';
import { hash } from '../../../core/crypto/symmetric.ts';
import type { Envelope } from '../../../core/plugin.ts';
import { extensionOf } from '../../../core/wire/layout.ts';
import { type Data, RREQ, type Rreq } from '../../../core/wire/messages.ts';
import { contentOf, type FrameContent } from '../../../defenses/receipts/data-frames.ts';
import { ANSWER, SEEK, type Seek, type SeekAnswer, TRAIL, type TrailHop } from '../../../defenses/receipts/messages.ts';
import { answerText, seekText } from '../../../defenses/receipts/proofs.ts';
import { isInTransit, isTransitData } from '../../transit.ts';

/** One copy of a flood: a request, or with `answer`, the answer flooded back. */
export class FloodCopy {
  readonly answer: SeekAnswer | undefined;
  readonly hops: readonly TrailHop[];
  private hashed: Uint8Array | undefined;

  constructor(
    readonly from: Address,
    readonly request: Rreq,
    readonly seek: Seek,
  ) {
    this.answer = extensionOf(request, ANSWER);
    this.hops = extensionOf(request, TRAIL)?.hops ?? [];
  }

  /** The same for all copies of one flood. */
  get flood(): string {
    return floodName(this.request.originator, this.request.id, this.answer);
  }

  get digest(): Uint8Array {
    if (this.hashed) return this.hashed;
    const asked = hash(seekText(this.request, this.seek));
    this.hashed = this.answer ? hash(answerText(asked, this.answer)) : asked;
    return this.hashed;
  }
}

export const floodName = (originator: Address, id: number, answer?: SeekAnswer): string =>
  `${originator} ${id} ${answer ? 'back' : 'out'}`;

export function copyIn({ from, message }: Pick<Envelope, 'from' | 'message'>, self: Address): FloodCopy | undefined {
  if (!RREQ.is(message) || !isInTransit(message, self)) return undefined;
  const seek = extensionOf(message, SEEK);
  return seek && new FloodCopy(from, message, seek);
}

export interface TransitFrame {
  readonly frame: Data;
  readonly content: FrameContent;
}

export function transitFrameIn({ message }: Envelope, self: Address): TransitFrame | undefined {
  if (!isTransitData(message, self)) return undefined;
  const content = contentOf(message);
  return content && { frame: message, content };
}
