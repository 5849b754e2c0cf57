/** Finds the faulty link in an audit's report. The first disagreement points at one link, and one end of that link is at fault. */
import { formatAddress } from '../../base/address.ts';
import { sameSecret } from '../../core/crypto/symmetric.ts';
import type { Node } from '../../core/plugin.ts';
import type { Report } from './messages.ts';
import type { Path } from './path-weights.ts';
import { entryTag } from './proofs.ts';

const FAULTS = {
  forged: 'what came over it was forged',
  broken: 'it is reported broken',
  frames: 'packets went in and did not come out',
  receipts: 'receipts went in and did not come out',
  silence: 'no report came back over it',
};

/** Honest links break too, but seldom right after they were found. */
const BREAK = { always: 0.05, atOnce: 0.3, fadesMs: 2000 };
/** A lane that has delivered before, or that lost only receipts, may merely have met congestion. */
const CONGESTION_DISCOUNT = 0.5;

/** `at` counts the links from the source, from 0. */
export interface LinkFault {
  readonly at: number;
  readonly fault: keyof typeof FAULTS;
}

/** What the source itself knows: the frames that it misses, and its latest receipt. */
export interface Complaint {
  readonly missing: number;
  readonly receipted: number;
}

/** Nothing if all agree, or if it answers an audit that was not asked for. `keys` has one for each node after the source. */
export function judge(report: Report, keys: readonly Uint8Array[], complaint?: Complaint): LinkFault | undefined {
  const { entries } = report;
  const forged = entries.findIndex((entry, at) => {
    const key = keys[at];
    return !key || !sameSecret(entry.tag, entryTag(key, { ...report, entries: entries.slice(at + 1) }, entry));
  });
  if (forged >= 0) return { at: Math.min(forged, keys.length - 1), fault: 'forged' };
  if (!entries.at(-1)?.audited) return { at: entries.length, fault: 'broken' };
  if (!complaint) return undefined;

  for (const [at, { seen, receipted }] of entries.entries()) {
    if ((complaint.missing & ~seen) !== 0) return { at, fault: 'frames' };
    if (receipted > complaint.receipted) return { at, fault: 'receipts' };
  }
  return entries.length < keys.length ? { at: entries.length, fault: 'silence' } : undefined;
}

/** The blame for each end of the link, in faults. */
export function blameFor({ fault }: LinkFault, hasDelivered: boolean, pathAgeMs: number): number {
  if (fault === 'broken') return BREAK.always + BREAK.atOnce * Math.exp(-pathAgeMs / BREAK.fadesMs);
  return (hasDelivered ? CONGESTION_DISCOUNT : 1) * (fault === 'receipts' ? CONGESTION_DISCOUNT : 1);
}

export function noteFault(node: Node, path: Path, { at, fault }: LinkFault): void {
  const link = path.slice(at, at + 2);
  const text = `blames the link ${link.map(formatAddress).join(' – ')}: ${FAULTS[fault]}`;
  const step = fault === 'broken' ? 'break' : 'blame';
  node.emit({ type: 'note', step, destination: path.at(-1), path: link, text, finding: true });
}
