/** Traffic from cbrgen, or as a list of flows. */
import { imports } from '../plans.js';

export { plan as run } from '../plans.js';
export const seeds = () => imports(/^(cbr|flows)/);
