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

export function sweepInView(experiment: Experiment, options: SweepOptions): Promise<Outcome[]> {
  const bar = new Bar();
  return sweep(experiment, {
    ...options,
    progress: (state) => bar.show(state),
    say(text) {
      bar.line.clear();
      say(text);
    },
  }).finally(() => bar.line.clear());
}

class Bar {
  readonly line = new ProgressLine();
  private since = performance.now();

  show({ phase, done, total }: SweepProgress): void {
    if (done === 0) this.since = performance.now();
    const seconds = (performance.now() - this.since) / 1000;
    // Checks are seldom slow enough to be worth a line.
    if (total === 0 || (phase === 'checking' && (seconds < 1 || done % 16 !== 0))) return;
    const left = (seconds * (total - done)) / done;
    const time =
      left < 100
        ? `${Math.ceil(left)} s`
        : left < 6000
          ? `${Math.round(left / 60)} min`
          : `${(left / 3600).toFixed(1)} h`;
    const text = `${done} of ${total} runs ${phase === 'checking' ? 'checked' : 'done'}`;
    this.line.show(done > 0 && done < total ? `${text}, about ${time} left` : text, done / total);
  }
}
