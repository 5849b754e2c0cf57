/** A scenario that makes every kind of AODV message. */
import { linked, withNodes } from './network.js';

/** Two paths from a to d, with a cut, a restart and a loss of state. `m` hears a and b. */
export function stormy({ attack, hello = 'always', ...others } = {}) {
  return {
    ...withNodes(linked('a-b-c-d', 'b-e-f-d', 'a-m-b'), { m: attack ? { attack } : {} }),
    duration: 10,
    aodv: { hello },
    flows: [
      { from: 'a', to: 'd', rate: 5, size: 64, start: 1.5 },
      { from: 'f', to: 'a', rate: 5, size: 64, start: 2 },
      { from: 'd', to: 'b', rate: 5, size: 64, start: 2.5 },
    ],
    events: [
      { at: 3, cut: ['b', 'c'] },
      { at: 4, restart: 'e' },
      { at: 5, restore: ['b', 'c'] },
      { at: 6, cut: ['e', 'f'] },
      { at: 7, restart: 'a' },
      { at: 8, reset: 'd' },
    ],
    ...others,
  };
}
