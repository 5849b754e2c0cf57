/** Lets a new flood in if it is genuine, fresh and within its source's quota. Only what a source signed is charged to it. */
import type { Address } from '../../base/address.ts';
import { Cache } from '../../base/cache.ts';
import { TokenBucket } from '../../base/token-bucket.ts';
import { ReplayWindow } from '../../core/crypto/replay.ts';
import { hash } from '../../core/crypto/symmetric.ts';
import type { Envelope, Node } from '../../core/plugin.ts';
import type { RefusalReason } from '../../core/reasons.ts';
import { isUnknownExtension } from '../../core/wire/codec.ts';
import type { Rreq } from '../../core/wire/messages.ts';
import type { SignatureGate } from '../signature-gate.ts';
import type { Seek, SeekAnswer } from './messages.ts';
import { isWithinBounds } from './path-weights.ts';
import { answerText, seekText } from './proofs.ts';

/** What each source may flood. It holds itself to three quarters, since requests bunch up on their way. */
export const QUOTA = { perSecond: 2, burst: 16 };
/** So no honest source uses up its quota. One that does is fined this many floods, and twice as many each time running. */
const FINE = { first: 8, most: 64 };
const MAX_ORIGINATORS = 8192;
/** For each originator: how many of its restarts are told apart, and how far behind its latest a request may be. */
const MAX_LIVES = 64;
const MAX_LATENESS = 8;

interface Originator {
  readonly quota: TokenBucket;
  readonly lives: Cache<number, ReplayWindow>;
  fine: number;
}

export class FloodAdmission {
  private readonly originators: Cache<Address, Originator>;

  constructor(
    private readonly node: Node,
    private readonly gate: SignatureGate,
  ) {
    this.originators = new Cache(node, MAX_ORIGINATORS);
  }

  /** What can be told without checking a signature. */
  problemWith({ originator, id, extensions }: Rreq, seek: Seek): RefusalReason | undefined {
    const source = this.originators.get(originator);
    if (source?.quota.isEmpty) return ['overQuota', 'its originator sends too many'];
    if (source?.lives.get(seek.life)?.isFresh(id) === false) return ['replay', 'it is a replay'];
    return isWithinBounds(seek) && !extensions.some(isUnknownExtension) ? undefined : ['padded', 'it is padded'];
  }

  /** Returns the flood's digest. */
  admit(envelope: Envelope<Rreq>, seek: Seek, answer: SeekAnswer | undefined): Uint8Array | undefined {
    const { node, originators, gate } = this;
    const { originator, destination, id } = envelope.message;
    let text = seekText(envelope.message, seek);
    if (!gate.admits(envelope, originator, text, seek.signature)) return undefined;
    if (answer) {
      text = answerText(hash(text), answer);
      if (!seek.wide || !gate.admits(envelope, destination, text, answer.signature)) return undefined;
    }
    const source =
      originators.get(originator) ??
      originators.set(originator, {
        quota: new TokenBucket(node, QUOTA.perSecond, QUOTA.burst),
        lives: new Cache(node, MAX_LIVES),
        fine: 0,
      });
    const { quota, lives } = source;
    quota.take();
    source.fine = quota.isEmpty ? Math.min(2 * source.fine || FINE.first, FINE.most) : 0;
    quota.fine(source.fine);
    (lives.get(seek.life) ?? lives.set(seek.life, new ReplayWindow(MAX_LATENESS))).mark(id);
    return hash(text);
  }
}
