/** A relay's record of the lanes that pass through it, and its reports to their audits. A report wraps the next hop's. */
import type { Address } from '../../base/address.ts';
import { Cache } from '../../base/cache.ts';
import type { Timer } from '../../base/scheduler.ts';
import { TokenBucket } from '../../base/token-bucket.ts';
import { ReplayWindow } from '../../core/crypto/replay.ts';
import { sameSecret } from '../../core/crypto/symmetric.ts';
import type { Envelope, Node } from '../../core/plugin.ts';
import type { CertificateCache } from './certificate-cache.ts';
import { type Audit, MASK_BITS, type Report, type ReportEntry } from './messages.ts';
import type { Path } from './path-weights.ts';
import { reportSeal, wrappedReport } from './proofs.ts';

/** Each source has its own share, so that none can push out the record of another's lanes. */
const MAX_SOURCES = 1024;
const MAX_LANES_EACH = 128;
const AUDITS_PER_SECOND = 32;
const FRAMES_REMEMBERED = 1024;
export const MAX_WAIT_MS = 2000;
/** A lane's frames that fail one after another get one report in this time. */
const BREAK_INTERVAL_MS = 100;

export interface LaneRecord {
  readonly lane: number;
  readonly path: Path;
  /** This node's place in the path. */
  readonly at: number;
  readonly frames: ReplayWindow;
  receipted: number;
  /** `seen` is as the audit found it: a frame that came later may not have reached the next node before the audit. */
  audit?: { readonly seen: number; readonly timer: Timer };
  wasAudited: boolean;
  brokeAt: number;
}

export function maskOf(frames: ReplayWindow, last: number): number {
  let mask = 0;
  for (let bit = 0; bit < MASK_BITS; bit++) if (frames.has(last - bit)) mask |= 1 << bit;
  return mask >>> 0;
}

export class AuditLog {
  private readonly sources: Cache<Address, { readonly lanes: Cache<number, LaneRecord>; readonly audits: TokenBucket }>;

  constructor(
    private readonly node: Node,
    private readonly certificateCache: CertificateCache,
  ) {
    this.sources = new Cache(node, MAX_SOURCES);
  }

  find(source: Address, lane: number): LaneRecord | undefined {
    return this.sources.get(source)?.lanes.get(lane);
  }

  /** Only for a frame that has proved genuine. */
  open(lane: number, path: Path, at: number): LaneRecord {
    const source = path[0] as Address;
    const known = this.find(source, lane);
    if (known) return known;
    const { lanes } = this.sources.set(
      source,
      this.sources.get(source) ?? {
        lanes: new Cache(this.node, MAX_LANES_EACH),
        audits: new TokenBucket(this.node, AUDITS_PER_SECOND),
      },
    );
    const frames = new ReplayWindow(FRAMES_REMEMBERED);
    return lanes.set(lane, { lane, path, at, frames, receipted: 0, wasAudited: false, brokeAt: -Infinity });
  }

  /** A lane is audited once. Returns whether the audit goes on. */
  audit(record: LaneRecord, { last, waitMs }: Audit): boolean {
    if (record.wasAudited || !this.sources.get(record.path[0] as Address)?.audits.take()) return false;
    record.wasAudited = true;
    const behind = record.path.length - 1 - record.at;
    const timer = this.node.after(behind * Math.min(waitMs, MAX_WAIT_MS), () => this.report(record, []));
    record.audit = { seen: maskOf(record.frames, last), timer };
    return behind > 0;
  }

  /** This node cannot take the lane's frames any further. */
  broke(record: LaneRecord): void {
    if (this.node.now - record.brokeAt < BREAK_INTERVAL_MS && !record.audit) return;
    record.brokeAt = this.node.now;
    record.audit?.timer.cancel();
    record.audit = undefined;
    this.report(record, []);
  }

  /** Whether the report comes from that neighbour. Anyone else could get an honest link blamed with a spoilt one. */
  isFrom(envelope: Envelope<Report>, neighbor: Address | undefined): boolean {
    const { from, message: report } = envelope;
    const key = from === neighbor ? this.certificateCache.keyWith(from) : undefined;
    if (key && sameSecret(report.seal, reportSeal(key, report))) return true;
    this.node.refuse(
      envelope,
      key ? ['badSeal', 'its seal is broken'] : ['wrongHop', 'it does not come from the next hop of a lane'],
    );
    return false;
  }

  receive(envelope: Envelope<Report>): void {
    const { source, lane, entries } = envelope.message;
    const record = this.find(source, lane);
    if (!this.isFrom(envelope, record?.path[record.at + 1]) || !record) return;
    if (entries.length >= record.path.length - record.at)
      this.node.refuse(envelope, ['tooManyEntries', 'it has more entries than hops']);
    else if (record.audit || !entries.at(-1)?.audited) this.report(record, entries);
  }

  private report(record: LaneRecord, behind: readonly ReportEntry[]): void {
    const { lane, path, at, audit, receipted } = record;
    const [source, previous] = [path[0] as Address, path[at - 1] as Address];
    const [sourceKey, previousKey] = [source, previous].map((address) => this.certificateCache.keyWith(address));
    audit?.timer.cancel();
    record.audit = undefined;
    if (!sourceKey || !previousKey) return;
    const inner = { source, destination: path.at(-1) as Address, lane, entries: behind };
    const ownEntry = { audited: audit !== undefined, seen: audit?.seen ?? 0, receipted };
    this.node.transmit(previous, wrappedReport(sourceKey, previousKey, inner, ownEntry));
  }
}
