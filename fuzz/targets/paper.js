/** A paper's experiments, figures and claims. */
import { readPaper } from '../../src/experiments/reproduce/paper.ts';
import { BUILT_IN } from '../../test/support/registry.js';
import { confined, filesIn, fromFile } from '../files.js';

export const seeds = () => filesIn('test/samples', /^paper-/);
export const run = confined(fromFile((path) => readPaper(path, BUILT_IN)));
