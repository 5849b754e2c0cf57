/** Runs the docker command. */
import { type SpawnSyncReturns, spawnSync } from 'node:child_process';
import { Failure } from '../base/errors.ts';

export function docker(...words: string[]): SpawnSyncReturns<string> {
  return spawnSync('docker', words, { encoding: 'utf8' });
}

/** The last line that a command prints, such as a container's id. `purpose` completes "Docker could not". */
export function lastLineOf(purpose: string, ...words: string[]): string {
  const { status, stdout, stderr } = docker(...words);
  if (status !== 0) throw new Failure(`Docker could not ${purpose}: ${stderr.trim()}`);
  return stdout.trim().split('\n').at(-1) ?? '';
}

export function shortId(container: string): string {
  return container.replace(/^([0-9a-f]{12})[0-9a-f]{52}$/, '$1');
}
