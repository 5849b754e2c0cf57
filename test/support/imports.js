/** Plans from files, found and read as the command line does it. */
import { readFileSync } from 'node:fs';
import { readScenario } from '../../src/testbed/scenario/load.ts';
import { resolve } from '../../src/testbed/scenario/resolve.ts';
import { writeFiles } from './files.js';
import { BUILT_IN } from './registry.js';

export const sample = (name) => readFileSync(`test/samples/import/${name}`, 'utf8');

/** The first file is the scenario, or stands in for one. What the user would be told is in `notes`. */
export function planFromFiles(files, overrides) {
  const notes = [];
  return { ...resolve(readScenario(writeFiles(files)), BUILT_IN, overrides, (note) => notes.push(note)), notes };
}

export const planFromText = (content, overrides) => planFromFiles({ input: content }, overrides);
