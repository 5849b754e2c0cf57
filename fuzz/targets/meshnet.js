/** A meshnet-lab topology. */
import { imports } from '../plans.js';

export { plan as run } from '../plans.js';
export const seeds = () => imports(/^meshnet/);
