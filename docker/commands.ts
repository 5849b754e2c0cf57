/** Runs the programs that configure a container's network: ip, tc and nft. */
import { spawnSync } from 'node:child_process';
import { causeOf, Failure } from '../src/base/errors.ts';

const BATCH = ['-batch', '-'];

/** Returns what the program complained of, if it failed. */
function attempt(program: string, flags: readonly string[], lines: readonly string[]): string | undefined {
  const { status, stderr, error } = spawnSync(program, flags, { input: `${lines.join('\n')}\n`, encoding: 'utf8' });
  return status === 0 ? undefined : stderr?.trim() || causeOf(error);
}

function must(program: string, flags: readonly string[], lines: readonly string[]): void {
  const complaint = attempt(program, flags, lines);
  if (complaint !== undefined) throw new Failure(`cannot set up the radio with ${program}: ${complaint}`);
}

export const ip = (lines: readonly string[]): void => must('ip', BATCH, lines);
export const tc = (lines: readonly string[]): void => must('tc', BATCH, lines);
export const tcAccepts = (lines: readonly string[]): boolean => attempt('tc', BATCH, lines) === undefined;
/** nft reads its standard input by name, which it cannot do with the socket that Node.js gives it. */
export const nft = (lines: readonly string[]): void => must('nft', [lines.join('\n')], []);
