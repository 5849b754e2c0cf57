/** An ns-2 movement file. */
import { imports } from '../plans.js';

export { plan as run } from '../plans.js';
export const seeds = () => imports(/\.ns_movements$/);
