/** Puts the shards of a sweep together. It runs nothing. */
import { statSync } from 'node:fs';
import { basename } from 'node:path';
import { BadInput, causeOf } from '../../base/errors.ts';
import { plural } from '../../base/formatting.ts';
import type { Result } from '../../testbed/ledger/result.ts';
import { simulatorDigest } from './digests.ts';
import type { Experiment } from './experiment.ts';
import { describeRun, type Outcome, outcomesOf, type Run, runsOf, shardOf } from './runs.ts';
import { filesIn, readStored, Store, shardCountOf, stored } from './store.ts';
import type { SweepOptions } from './sweep.ts';

const MAX_NAMED = 5;
const MAX_SHARDS_NAMED = 50;

/** `paths` are shards' files, or folders of them. */
export async function merge(
  experiment: Experiment,
  paths: readonly string[],
  { folder, say }: Pick<SweepOptions, 'folder' | 'say'>,
): Promise<Outcome[]> {
  const files = paths.flatMap(filesAt);
  const runs = runsOf(experiment);
  const wanted = new Set(runs.map(({ plan }) => plan));
  // The shards must agree on their simulator, but the machine that merges them need not have it.
  const bySimulator = new Map([[simulatorDigest(), new Map<string, Result>()]]);
  const found = [];
  for (const file of files) found.push(await readStored(file));
  for (const { plan, simulator, result } of found.flatMap((file) => file.runs)) {
    if (wanted.has(plan)) bySimulator.set(simulator, (bySimulator.get(simulator) ?? new Map()).set(plan, result));
  }
  const [simulator, results] = [...bySimulator].reduce((most, next) => (next[1].size > most[1].size ? next : most));
  for (const { file, runs: held, damaged } of found) {
    const foreign = held.filter(({ plan }) => !wanted.has(plan)).length;
    const otherCode = held.filter((run) => wanted.has(run.plan) && run.simulator !== simulator).length;
    if (damaged.length > 0) say?.(`${file}:${damaged[0]}: passing over ${plural(damaged.length, 'damaged line')}.`);
    if (foreign > 0)
      say?.(`${file}: leaving out ${plural(foreign, 'foreign run')}, of other settings, seeds, files or plug-ins.`);
    if (otherCode > 0) say?.(`${file}: leaving out ${plural(otherCode, 'foreign run')}, of another build of Meshward.`);
  }
  if (results.size < wanted.size) throw missing(runs, results, files);
  const resultOf = ({ plan }: Run) => results.get(plan) as Result;
  await new Store(folder).finish(runs.map((run) => stored(run, simulator, resultOf(run))));
  return outcomesOf(runs, resultOf);
}

function filesAt(path: string): string[] {
  try {
    return statSync(path).isDirectory() ? filesIn(path) : [path];
  } catch (error) {
    throw new BadInput(`${path}: cannot read it: ${causeOf(error)}`);
  }
}

function missing(runs: readonly Run[], results: ReadonlyMap<string, Result>, files: readonly string[]): BadInput {
  const lacking = [...runs.entries()].filter(([, { plan }]) => !results.has(plan));
  const [count, ...otherCounts] = new Set(files.flatMap((file) => shardCountOf(basename(file)) ?? []));
  const shards = count && otherCounts.length === 0 ? [...new Set(lacking.map(([index]) => shardOf(index, count)))] : [];
  const named = shards
    .sort((a, b) => a - b)
    .slice(0, MAX_SHARDS_NAMED)
    .map((index) => `${index}/${count}`);
  const lines = [
    `${lacking.length} of ${plural(runs.length, 'run')} ${lacking.length === 1 ? 'is' : 'are'} missing:`,
    ...lacking.slice(0, MAX_NAMED).map(([, run]) => `  ${describeRun(run)}`),
    lacking.length > MAX_NAMED && `  and ${lacking.length - MAX_NAMED} more`,
    shards.length > 0
      ? `Run or fetch the shard${shards.length > 1 ? 's' : ''} ${named.join(', ')}${shards.length > named.length ? ', …' : ''}, and merge again.`
      : 'Name the files of all shards, or let `meshward sweep` run the rest.',
  ];
  return new BadInput(lines.filter(Boolean).join('\n'));
}
