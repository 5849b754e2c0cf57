/** What `run` and `sim` have in common: several plans, one capture, one table, one report. */
import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import { BadInput } from '../../base/errors.ts';
import { checkWritable, writeWhole } from '../../base/files.ts';
import { type Flags, valued } from '../../base/input/flags.ts';
import { CaptureFile } from '../../capture/capture-file.ts';
import { resultTable } from '../../experiments/results/table.ts';
import { formatChoice } from '../../runtime/node/choices.ts';
import { PLUGIN_FLAG } from '../../runtime/plugins/flag.ts';
import type { Result } from '../../testbed/ledger/result.ts';
import type { Observer } from '../../testbed/observer.ts';
import { SCENARIO_FLAGS } from '../../testbed/scenario/load.ts';
import type { Plan } from '../../testbed/scenario/plan.ts';
import { openKeyLog, type RunKeyLog } from './keylog.ts';

export const SCENARIO = 'A file, or the name of a ready scenario';

export const RUN_FLAGS = {
  ...SCENARIO_FLAGS,
  ...PLUGIN_FLAG,
  json: { type: 'boolean', describe: 'Print one result a line, as JSON' },
  pcap: { ...valued('Write every transmission to this file; - streams it, for Wireshark'), nargs: 1 },
  keylog: valued('Append each session’s keys to this file, for `meshward decode`'),
  report: valued('Write a report with a replay to this HTML file'),
} as const;

export interface Runner {
  run(plan: Plan, observer: Observer, index: number, keyLog: RunKeyLog | undefined): Result | Promise<Result>;
  /** The time since 1970 at which a run begins in the capture. The default is the real time. */
  epochMs?(index: number): number;
  /** A run's name in the report. The default is its defense. */
  label?(index: number): string;
  /** How long a run is likely to last, if it will be ended by hand. */
  readonly likelyMs?: number;
  /** The text that is printed without --json. The default is a table. */
  present?(results: readonly Result[]): string;
}

/** The runner may change the plans that are still to come. */
export async function runAll(plans: readonly Plan[], flags: Flags, runner: Runner): Promise<void> {
  const streaming = flags.pcap === '-';
  if (streaming && flags.json)
    throw new BadInput('--pcap - and --json both need standard output; write the capture to a file');
  if (streaming && process.stdout.isTTY)
    throw new BadInput('--pcap - writes binary data; pipe it on, as in `| wireshark -k -i -`');
  const report = typeof flags.report === 'string' ? flags.report : undefined;
  if (report !== undefined) checkReport(report);
  const reporter = report === undefined ? undefined : new (await import('./reporter.ts')).Reporter(runner.likelyMs);
  const keyLog = openKeyLog(flags, plans);
  const capture = typeof flags.pcap === 'string' ? new CaptureFile(flags.pcap) : undefined;
  const results: Result[] = [];
  for (const [index, plan] of plans.entries()) {
    let epochMs: number | undefined;
    const frame: Observer['frame'] = (at, sent) => {
      epochMs ??= runner.epochMs?.(index) ?? Date.now() - at;
      capture?.add(epochMs + at, sent);
    };
    const observer = reporter?.follow(runner.label?.(index) ?? formatChoice(plan.defense));
    const result = await runner.run(plan, { ...observer, frame: capture && frame }, index, keyLog);
    if (flags.json) process.stdout.write(`${JSON.stringify(result)}\n`);
    results.push(result);
  }
  if (!flags.json) (streaming ? process.stderr : process.stdout).write((runner.present ?? resultTable)(results));
  capture?.close();
  if (reporter)
    writeWhole(report as string, [reporter.page(basename(String(flags.scenario ?? 'The demonstration')), results)]);
  keyLog?.close();
}

/** A slip such as `--report line.yaml` must not cost the scenario. */
function checkReport(file: string): void {
  checkWritable(file);
  if (existsSync(file) && !/\.html?$/i.test(file))
    throw new BadInput(`--report: ${file} exists and would be lost; name a file that ends in .html`);
}
