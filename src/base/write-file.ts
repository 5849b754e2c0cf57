/** Writes the files that hold results. */
import { randomUUID } from 'node:crypto';
import {
  accessSync,
  closeSync,
  constants,
  fsyncSync,
  openSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { BadInput, causeOf, Failure } from './errors.ts';

/** For before the work starts, so that none is spent on a file that cannot be written. */
export function checkWritable(file: string): void {
  try {
    const existing = statSync(file, { throwIfNoEntry: false });
    if (file === '' || file.endsWith('/') || (existing && !existing.isFile())) throw new Error('name an ordinary file');
    accessSync(dirname(file), constants.W_OK);
  } catch (error) {
    throw new BadInput(`${file}: cannot write it: ${causeOf(error)}`);
  }
}

/** Whenever the program ends, the file is either as it was or whole. */
export function writeWhole(file: string, parts: Iterable<string>): void {
  const draft = join(dirname(file), `.${randomUUID()}.part`);
  try {
    const descriptor = openSync(draft, 'wx');
    try {
      for (const part of parts) writeFileSync(descriptor, part);
      fsyncSync(descriptor);
    } finally {
      closeSync(descriptor);
    }
    renameSync(draft, file);
  } catch (error) {
    rmSync(draft, { force: true });
    throw new Failure(`${file}: cannot write it: ${causeOf(error)}`);
  }
}
