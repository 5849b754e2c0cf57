/** A scenario in YAML or JSON. */
import { filesIn } from '../files.js';
import { imports } from '../plans.js';

export { plan as run } from '../plans.js';
export const seeds = () => [
  ...filesIn('test/samples', /^scenario-/),
  ...filesIn('scenarios', /^(arena|broken|demo|late|mixed)/),
  ...imports(/^generated/),
];
