/** Opens files, and writes them so that they appear whole or not at all. */
import { randomUUID } from 'node:crypto';
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { BadInput, causeOf, Failure } from './errors.ts';

/** Closes the file again, whatever `use` does. */
export function withFile<T>(path: string, flags: string, use: (descriptor: number) => T, mode?: number): T {
  const descriptor = fs.openSync(path, flags, mode);
  try {
    return use(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
}

/** Writes a draft beside the file, and then gives it the file's name. It throws the system's own errors. */
export function writeAtomically(file: string, parts: Iterable<string>, { mode = 0o666, overwrite = true } = {}): void {
  const draft = join(dirname(file), `.${randomUUID()}.part`);
  function write(descriptor: number): void {
    for (const part of parts) fs.writeFileSync(descriptor, part);
    fs.fsyncSync(descriptor);
  }
  try {
    withFile(draft, 'wx', write, mode);
    // Unlike a rename, a link fails if the name is taken.
    (overwrite ? fs.renameSync : fs.linkSync)(draft, file);
  } finally {
    fs.rmSync(draft, { force: true });
  }
}

/** Call it before the work starts, so that none is spent on a result that cannot be written. */
export function checkWritable(file: string): void {
  try {
    const existing = fs.statSync(file, { throwIfNoEntry: false });
    if (file === '' || file.endsWith('/') || (existing && !existing.isFile())) throw new Error('name an ordinary file');
    fs.accessSync(dirname(file), fs.constants.W_OK);
  } catch (error) {
    throw new BadInput(`${file}: cannot write it: ${causeOf(error)}`);
  }
}

/** Writes a file of results atomically, and reports an error as a Failure. */
export function writeWhole(file: string, parts: Iterable<string>): void {
  try {
    writeAtomically(file, parts);
  } catch (error) {
    throw new Failure(`${file}: cannot write it: ${causeOf(error)}`);
  }
}
