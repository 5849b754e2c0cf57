/** An experiment, as far as the plan of its first run. */
import { readExperiment } from '../../src/experiments/sweep/experiment.ts';
import { taskOf } from '../../src/experiments/sweep/runs.ts';
import { BUILT_IN } from '../../test/support/registry.js';
import { confined, filesIn, fromFile } from '../files.js';

export const seeds = () => filesIn('test/samples', /^experiment-/);

export const run = confined(
  fromFile((path) => {
    const experiment = readExperiment(path, BUILT_IN);
    taskOf(experiment.combinations[0], experiment.seeds[0]);
  }),
);
