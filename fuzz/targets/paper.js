/** A paper's experiments, figures and claims. */
import { readPaper } from '../../src/experiments/reproduce/paper.ts';
import { confined, filesIn, fromFile } from '../files.js';

export const seeds = () => filesIn('test/samples', /^paper-/);
export const run = confined(fromFile((path) => readPaper(path)));
