/** What `sweep`, `matrix` and `reproduce` have in common: the seeds, the workers, and their progress on the terminal. */
import { type Flags, flag, valued } from '../../base/input/flags.ts';
import { whole } from '../../base/input/schema.ts';
import type { Experiment } from '../../experiments/sweep/experiment.ts';
import type { Outcome } from '../../experiments/sweep/runs.ts';
import { seeds } from '../../experiments/sweep/schema.ts';
import { type SweepOptions, type SweepProgress, sweep } from '../../experiments/sweep/sweep.ts';
import { ProgressLine, say } from '../progress.ts';

const MAX_WORKERS = 512;

export const SEEDS_FLAG = valued('In place of the experiment’s: a count, a range (11..20) or a list (3,5)');
export const WORKERS_FLAG = valued('Runs at a time; the default is one for each core');

export function seedsOf(flags: Flags): number[] | undefined {
  const typed = typeof flags.seeds === 'string' && flags.seeds.includes(',') ? flags.seeds.split(',') : flags.seeds;
  return flag({ seeds: typed }, 'seeds', seeds);
}

export function workersOf(flags: Flags): number | undefined {
  return flag(flags, 'workers', whole(1, MAX_WORKERS));
}

function formatTimeLeft(seconds: number): string {
  if (seconds < 100) return `${Math.ceil(seconds)} s`;
  return seconds < 6000 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

export function sweepWithProgress(experiment: Experiment, options: SweepOptions): Promise<Outcome[]> {
  const line = new ProgressLine();
  let since = performance.now();
  function progress({ phase, done, total }: SweepProgress): void {
    if (done === 0) since = performance.now();
    const seconds = (performance.now() - since) / 1000;
    // Checks are seldom slow enough to be worth a line.
    if (total === 0 || (phase === 'checking' && (seconds < 1 || done % 16 !== 0))) return;
    const text = `${done} of ${total} runs ${phase === 'checking' ? 'checked' : 'done'}`;
    const left = formatTimeLeft((seconds * (total - done)) / done);
    line.show(done > 0 && done < total ? `${text}, about ${left} left` : text, done / total);
  }
  function sayAbove(text: string): void {
    line.clear();
    say(text);
  }
  return sweep(experiment, { ...options, progress, say: sayAbove }).finally(() => line.clear());
}
