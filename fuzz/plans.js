/** What the targets of scenarios and of their importers share. */
import { readScenarioFile } from '../src/testbed/scenario/files.ts';
import { resolve } from '../src/testbed/scenario/resolve.ts';
import { BUILT_IN } from '../test/support/registry.js';
import { confined, filesIn, fromFile } from './files.js';

export const imports = (pattern) => filesIn('test/samples/import', pattern);

/** From any file that can stand for a scenario to its plan. */
export const plan = confined(fromFile((path) => resolve(readScenarioFile(path), BUILT_IN)));
