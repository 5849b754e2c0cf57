/**
 * Keeps a second daemon out of a state folder. Each leaves an empty file, named for its process, and then looks for
 * another's: so of two that start together, at most one goes on. The file of a process that has gone counts for nothing.
 */
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { causeOf, codeOf, Failure } from '../../src/base/errors.ts';
import { BOOT_ID } from './format.ts';

/** Nothing if the process has gone. On Linux the name also tells it from a later one with the same id. */
function lockOf(pid: number): string | undefined {
  try {
    if (BOOT_ID === null) return process.kill(pid, 0) && `lock.${pid}`;
    // The fields after the command's name: first the state, and twentieth the start time. See proc_pid_stat(5).
    const stat = readFileSync(`/proc/${pid === process.pid ? 'self' : pid}/stat`, 'utf8');
    const fields = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
    return fields[0] === 'Z' ? undefined : `lock.${pid}.${fields[19]}.${BOOT_ID}`;
  } catch (error) {
    return BOOT_ID === null && codeOf(error) === 'EPERM' ? `lock.${pid}` : undefined;
  }
}

/** A lock that cannot be removed does no harm. */
function remove(path: string): void {
  try {
    rmSync(path);
  } catch {}
}

/** Returns a function that unlocks the folder. */
export function lockFolder(folder: string): () => void {
  const own = lockOf(process.pid) ?? `lock.${process.pid}`;
  const release = () => remove(join(folder, own));
  let names: string[];
  try {
    writeFileSync(join(folder, own), '', { mode: 0o600 });
    names = readdirSync(folder);
  } catch (error) {
    throw new Failure(`cannot write in the state folder ${folder}: ${causeOf(error)}`);
  }
  for (const name of names) {
    const pid = Number(/^lock\.(\d+)/.exec(name)?.[1]);
    if (!pid || name === own) continue;
    if (lockOf(pid) === name) {
      release();
      throw new Failure(`process ${pid} is using the state folder ${folder}; give each node a folder of its own`);
    }
    remove(join(folder, name));
  }
  return release;
}
