/**
 * Control sockets on Windows, where Node.js has named pipes in place of Unix sockets. A pipe lies in no folder, so a
 * small file at the socket's path holds its name. The name is random, so that no other user can take it first.
 */
import { randomUUID } from 'node:crypto';
import { readFileSync, statSync, writeFileSync } from 'node:fs';

const PREFIX = '\\\\.\\pipe\\meshward-';

export function newPipeName(): string {
  return PREFIX + randomUUID();
}

/** Fails if the path is taken. */
export function writePipeFile(path: string, pipe: string): void {
  writeFileSync(path, pipe, { flag: 'wx', mode: 0o600 });
}

/** The name of the pipe, or nothing if the file is of another kind. */
export function readPipeFile(path: string): string | undefined {
  const found = statSync(path);
  if (!found.isFile() || found.size !== newPipeName().length) return undefined;
  const pipe = readFileSync(path, 'utf8');
  return pipe.startsWith(PREFIX) && /^[\da-f-]+$/.test(pipe.slice(PREFIX.length)) ? pipe : undefined;
}
