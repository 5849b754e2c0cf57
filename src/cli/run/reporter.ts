/** Follows the runs of `--report`, and makes its page. */
import { type Observer, together } from '../../results/observer.ts';
import { runsReport } from '../../results/report/runs.ts';
import type { Result } from '../../results/result.ts';
import { Timeline } from '../../results/timeline.ts';
import { replay } from '../../view/markup.ts';
import { Recording } from '../../view/recording.ts';

export class Reporter {
  private readonly runs: { label: string; timeline: Timeline; recording: Recording }[] = [];

  constructor(private readonly likelyMs: number | undefined) {}

  follow(label: string): Observer {
    const run = { label, timeline: new Timeline(), recording: new Recording(this.likelyMs) };
    this.runs.push(run);
    return together(run.timeline, run.recording);
  }

  page(title: string, results: readonly Result[]): string {
    const areDistinct = new Set(this.runs.map(({ label }) => label)).size === this.runs.length;
    const runs = this.runs.map((run, index) => ({
      ...run,
      label: areDistinct ? run.label : `${index + 1}. ${run.label}`,
      result: results[index] as Result,
    }));
    return runsReport(title, runs, ...replay(runs.map(({ label, recording }) => recording.film(label))));
  }
}
