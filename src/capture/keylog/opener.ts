/** Opens a capture's sealed data frames with the keys of a key log, and counts those that stay sealed. */
import { setTimeout as sleep } from 'node:timers/promises';
import { Cache } from '../../base/cache.ts';
import { plural } from '../../base/formatting.ts';
import { TokenBucket } from '../../base/token-bucket.ts';
import { openWith } from '../../core/crypto/session.ts';
import { DATA, type Data } from '../../core/wire/messages.ts';
import { DEFENSES } from '../../defenses/list.ts';
import { dataHeader } from '../../defenses/sealed-data.ts';
import { PROCESS_CLOCK } from '../../runtime/real-time.ts';
import type { Decoded } from '../decoder.ts';
import { type Direction, directionKey, type KeyLogReader } from './reader.ts';

/** A live capture waits this long for a session's key, which may come by a slower way than its first frame. */
const KEY_WAIT_MS = 250;
const POLL_MS = 5;
/** Anyone can send frames of made-up sessions, and they must not hold up the capture. */
const WAITS = { perSecond: 0.5, burst: 8 };
/** How many sessions are remembered as already waited for. */
const MAX_AWAITED = 4096;

const REASONS = {
  noKey: 'the key log has no key for the session',
  wrongKey: 'the key is wrong, or the frame was altered',
  truncated: 'the capture kept only a part of the frame',
};

export type StillSealed = keyof typeof REASONS;

export class Opener {
  /** Only built-in defenses keep sessions. */
  private readonly sealings = DEFENSES.flatMap(({ sealing }) => sealing ?? []);
  private readonly awaited = new Cache<string, true>(PROCESS_CLOCK, MAX_AWAITED);
  private readonly waits = new TokenBucket(PROCESS_CLOCK, WAITS.perSecond, WAITS.burst);
  private readonly stillSealed = new Map<StillSealed, number>();
  private opened = 0;

  constructor(
    private readonly keyLog: KeyLogReader,
    private readonly isLive = false,
  ) {}

  /** The data frame as it was before it was sealed, or why it stays sealed. Nothing for what is not sealed. */
  async open(decoded: Decoded): Promise<Data | StillSealed | undefined> {
    const outcome = await this.tryToOpen(decoded);
    if (typeof outcome === 'string') this.stillSealed.set(outcome, (this.stillSealed.get(outcome) ?? 0) + 1);
    else if (outcome) this.opened++;
    return outcome;
  }

  notes(): string[] {
    const total = [...this.stillSealed.values()].reduce((sum, count) => sum + count, this.opened);
    return [
      ...this.keyLog.notes(),
      `opened ${this.opened} of ${plural(total, 'sealed frame')}`,
      ...[...this.stillSealed].map(([reason, count]) => `left ${plural(count, 'frame')} sealed: ${REASONS[reason]}`),
    ];
  }

  private async tryToOpen(decoded: Decoded): Promise<Data | StillSealed | undefined> {
    if ('malformed' in decoded) return undefined;
    const [frame, sealed] = [decoded.message.part, decoded.payload?.part];
    const sealing = sealed && this.sealings.find(({ payload }) => payload.is(sealed));
    if (!DATA.is(frame) || !sealed || !sealing?.payload.is(sealed)) return undefined;
    if (decoded.datagram.bytes.length < decoded.datagram.length) return 'truncated';
    const direction = { source: frame.source, destination: frame.destination, session: sealed.session };
    const key = this.keyLog.keyFor(direction) ?? (await this.awaitKey(direction));
    if (!key) return 'noKey';
    const plain = openWith(key, dataHeader(frame), sealed);
    const protocol = plain?.[sealing.protocolAt];
    if (!plain || protocol === undefined) return 'wrongKey';
    return { ...frame, protocol, payload: plain.subarray(sealing.protocolAt + 1) };
  }

  private async awaitKey(direction: Direction): Promise<Uint8Array | undefined> {
    const name = directionKey(direction);
    if (!this.isLive || this.awaited.has(name) || !this.waits.take()) return undefined;
    this.awaited.set(name, true);
    for (let waitedMs = 0; waitedMs < KEY_WAIT_MS; waitedMs += POLL_MS) {
      await sleep(POLL_MS);
      const key = this.keyLog.keyFor(direction);
      if (key) return key;
    }
    return undefined;
  }
}
