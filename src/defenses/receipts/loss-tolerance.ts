/**
 * Tolerates a lossy path that search after search has found to be the best. Each audit stops the flow for a search,
 * so on the only path it would cost far more than the losses, which `resend` makes up for.
 */
import type { Clock } from '../../base/cache.ts';
import { isSamePath } from './data-frames.ts';
import type { Lane } from './lane.ts';
import type { Path } from './path-weights.ts';

/** After so many audits in a row of one path, each further one waits, twice as long as the last. */
const PATIENCE = { audits: 3, firstMs: 10_000, mostMs: 40_000 };
/** Without this lead of deliveries over losses, the path is not worth it. */
const LEAST_LEAD = 8;

export class LossTolerance {
  private path: Path = [];
  private audits = 0;
  private lead = 0;
  private auditedAt = -Infinity;

  constructor(private readonly clock: Clock) {}

  audited({ keyedPath: { path }, lead }: Lane): void {
    const isAgain = isSamePath(path, this.path) && this.clock.now < this.auditedAt + 2 * PATIENCE.mostMs;
    this.audits = isAgain ? this.audits + 1 : 1;
    this.lead = Math.min((isAgain ? this.lead : 0) + lead, 2 * LEAST_LEAD);
    [this.path, this.auditedAt] = [path, this.clock.now];
  }

  tolerates({ keyedPath: { path }, lead, isSilent, candidate }: Lane): boolean {
    if (this.audits < PATIENCE.audits || isSilent || this.lead + lead < LEAST_LEAD) return false;
    const patienceMs = Math.min(PATIENCE.firstMs * 2 ** (this.audits - PATIENCE.audits), PATIENCE.mostMs);
    return isSamePath(path, this.path) && this.clock.now < candidate.foundAt + patienceMs;
  }
}
