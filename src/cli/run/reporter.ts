/** Follows the runs of `--report`, and makes its page. */
import { runsReport } from '../../experiments/results/report/runs.ts';
import { Timeline } from '../../experiments/results/timeline.ts';
import type { Result } from '../../testbed/ledger/result.ts';
import { type Observer, together } from '../../testbed/observer.ts';
import { replay } from '../../view/markup.ts';
import { ReplayRecorder } from '../../view/replay-recorder.ts';

export class Reporter {
  private readonly runs: { label: string; timeline: Timeline; recording: ReplayRecorder }[] = [];

  constructor(private readonly likelyMs: number | undefined) {}

  follow(label: string): Observer {
    const run = { label, timeline: new Timeline(), recording: new ReplayRecorder(this.likelyMs) };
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
    return runsReport(title, runs, ...replay(runs.map(({ label, recording }) => recording.finish(label))));
  }
}
