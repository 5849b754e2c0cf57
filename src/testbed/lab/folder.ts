/** A running lab's folder, for its sockets and its nodes' state. */
import { lstatSync, mkdirSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { causeOf, codeOf, Failure } from '../../base/errors.ts';

/** A socket's path is short, and a lab's sockets lie three folders down. */
const MAX_TMPDIR_BYTES = 50;

/** In a lab's folder, while it plays. `meshward inject` talks to it. */
export const LAB_SOCKET = 'lab.sock';

function parentFolder(): string {
  const user = process.getuid?.();
  // Windows has no /tmp, and its named pipes set no limit to a path.
  const isWindows = process.platform === 'win32';
  const fits = isWindows || Buffer.byteLength(tmpdir()) <= MAX_TMPDIR_BYTES;
  const parent = join(fits ? tmpdir() : '/tmp', `meshward-${user ?? 'labs'}`);
  const variable = isWindows ? 'TEMP' : 'TMPDIR';
  try {
    mkdirSync(parent, { recursive: true, mode: 0o700 });
  } catch (error) {
    throw new Failure(`cannot make ${parent}: ${causeOf(error)}; set ${variable} to a folder of yours`);
  }
  const found = lstatSync(parent);
  if (!found.isDirectory() || (user !== undefined && found.uid !== user)) {
    throw new Failure(`${parent} is not a folder of yours; set ${variable} to one that is`);
  }
  return parent;
}

function isAlive(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) !== 'ESRCH';
  }
}

/** The process whose folder it is, or NaN if it is no lab's. */
export function pidOf(folder: string): number {
  return Number(/^lab-(\d+)-/.exec(basename(folder))?.[1]);
}

/** The folders of this user's running labs. Those of labs that were killed are removed. */
export function liveLabFolders(): string[] {
  const parent = parentFolder();
  return readdirSync(parent).flatMap((name) => {
    const pid = pidOf(name);
    if (pid && isAlive(pid)) return [join(parent, name)];
    if (pid) rmSync(join(parent, name), { recursive: true, force: true });
    return [];
  });
}

export function makeLabFolder(): string {
  liveLabFolders();
  return mkdtempSync(join(parentFolder(), `lab-${process.pid}-`));
}
