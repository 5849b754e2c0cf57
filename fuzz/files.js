/** What the targets that read a user's file share. */
import assert from 'node:assert';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { BadInput, Failure } from '../src/base/errors.ts';

/** The files of a folder whose names match. */
export function filesIn(folder, pattern = /\./) {
  return readdirSync(folder).flatMap((name) => (pattern.test(name) ? [readFileSync(join(folder, name))] : []));
}

/** Whether `read` gave a result. It may only refuse in plain words, with nothing in them that a terminal would obey. */
export async function accepts(read) {
  try {
    await read();
    return true;
  } catch (error) {
    if (!(error instanceof BadInput || error instanceof Failure)) throw error;
    assert.doesNotMatch(error.message, /[^\P{Cc}\n]/u);
    return false;
  }
}

/** A target's `run`, from a function that takes the path of a file. */
export function fromFile(read, name = 'input') {
  return (bytes, folder) => {
    writeFileSync(join(folder, name), bytes);
    return accepts(() => read(join(folder, name)));
  };
}

/** For a file that can name others. Without slashes and escapes, it names none outside its own folder. */
export function confined(run) {
  return (bytes, folder) => run(Buffer.from(bytes.toString('latin1').replace(/[/\\]/g, '_'), 'latin1'), folder);
}
