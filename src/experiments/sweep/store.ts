/**
 * Finished runs on disk, one a line. A sweep appends each to NAME.journal, and at its end writes them in order to
 * NAME.jsonl. Runs that the experiment no longer has stay in the journal, in case it gets them back.
 */
import { appendFileSync, createReadStream, mkdirSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { BadInput, causeOf, codeOf, Failure } from '../../base/errors.ts';
import { checkWritable, writeWhole } from '../../base/files.ts';
import { isMapping } from '../../base/input/schema.ts';
import type { Result } from '../../testbed/ledger/result.ts';
import { METRICS } from '../results/metrics.ts';
import type { Run, Shard } from './runs.ts';

const VERSION = 1;
const STORED = /^(?:results|shard-\d+-of-(\d+))\.(?:jsonl|journal)$/;

export interface StoredRun {
  readonly version: typeof VERSION;
  readonly plan: string;
  readonly simulator: string;
  /** The combination's labels, for people and other programs. Nothing here reads them. */
  readonly labels: Readonly<Record<string, string>>;
  readonly result: Result;
}

export interface StoredFile {
  readonly file: string;
  readonly runs: readonly StoredRun[];
  /** The numbers of the lines that hold no whole run. */
  readonly damaged: readonly number[];
}

export function stored({ plan, combination }: Run, simulator: string, result: Result): StoredRun {
  return { version: VERSION, plan, simulator, labels: Object.fromEntries(combination.labels), result };
}

/** The N of a shard's file name. */
export function shardCountOf(name: string): number | undefined {
  return Number(STORED.exec(name)?.[1]) || undefined;
}

export function filesIn(folder: string): string[] {
  return readdirSync(folder)
    .filter((name) => STORED.test(name))
    .sort()
    .map((name) => join(folder, name));
}

/** A file that is not there is empty: a shard that ends removes its journal. */
export async function readStored(file: string): Promise<StoredFile> {
  const [runs, damaged]: [StoredRun[], number[]] = [[], []];
  let number = 0;
  try {
    for await (const line of createInterface({ input: createReadStream(file), crlfDelay: Infinity })) {
      number++;
      const run = parse(line.trim(), `${file}:${number}`);
      if (run) runs.push(run);
      else if (line.trim()) damaged.push(number);
    }
  } catch (error) {
    if (error instanceof BadInput) throw error;
    if (codeOf(error) !== 'ENOENT') throw new BadInput(`${file}: cannot read it: ${causeOf(error)}`);
  }
  return { file, runs, damaged };
}

function parse(line: string, where: string): StoredRun | undefined {
  let run: StoredRun;
  try {
    run = JSON.parse(line);
  } catch {
    return undefined;
  }
  if (!isMapping(run) || typeof run.plan !== 'string') return undefined;
  if (run.version > VERSION)
    throw new BadInput(`${where}: version ${run.version} is newer than this Meshward, which reads ${VERSION}`);
  return run.version === VERSION && typeof run.simulator === 'string' && isWhole(run.result) ? run : undefined;
}

function isWhole(result: Result): boolean {
  try {
    return Object.values(METRICS).every((metric) => Number.isFinite(metric.of(result) ?? 0));
  } catch {
    return false;
  }
}

function* linesOf(runs: readonly StoredRun[]): Iterable<string> {
  for (const run of runs) yield `${JSON.stringify(run)}\n`;
}

/** The two files of one sweep or shard. Shards can share a folder, as none writes another's. */
export class Store {
  readonly file: string;
  readonly journal: string;

  constructor(folder: string, shard?: Shard) {
    const name = shard ? `shard-${shard.index}-of-${shard.count}` : 'results';
    [this.file, this.journal] = [join(folder, `${name}.jsonl`), join(folder, `${name}.journal`)];
    try {
      mkdirSync(folder, { recursive: true });
    } catch (error) {
      throw new BadInput(`${folder}: cannot make this folder: ${causeOf(error)}; name another with --out`);
    }
    checkWritable(this.journal);
  }

  /** The line break comes first too, so that a line torn by a crash does not take the next one with it. */
  append(runs: readonly StoredRun[]): void {
    try {
      for (const line of linesOf(runs)) appendFileSync(this.journal, `\n${line}`);
    } catch (error) {
      throw new Failure(`${this.journal}: cannot write it: ${causeOf(error)}`);
    }
  }

  /** Writes the final file, in steps after each of which a crash would lose no run. */
  async finish(runs: readonly StoredRun[]): Promise<void> {
    const keyOf = ({ plan, simulator }: StoredRun) => `${plan} ${simulator}`;
    const current = new Set(runs.map(keyOf));
    const othersIn = async (file: string) => (await readStored(file)).runs.filter((run) => !current.has(keyOf(run)));
    this.append(await othersIn(this.file));
    writeWhole(this.file, linesOf(runs));
    const others = new Map((await othersIn(this.journal)).map((run) => [keyOf(run), run]));
    if (others.size > 0) writeWhole(this.journal, linesOf([...others.values()]));
    else rmSync(this.journal, { force: true });
  }
}
