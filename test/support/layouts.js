/** The attack layouts that every defense is tried in. */
import { linked, withNodes } from './network.js';

export const SEQUENCE_MODES = ['far', 'max', 'near'];

/** Whom the black hole hears, in `source – first – second – destination`. */
const POISONED_NODES = ['source', 'first', 'second'];

export function poisonedRelay(heard, attack) {
  return {
    ...withNodes(linked('source-first-second-destination', `${heard}-m`), { m: { attack } }),
    flows: [{ from: 'source', to: 'destination', rate: 10 }],
  };
}

/** The same line, with a black hole beside each of its nodes and a second beside the source. */
function fiveBlackHoles(attack) {
  const holes = ['source-m1', 'source-m2', 'first-m3', 'second-m4', 'destination-m5'];
  return {
    ...withNodes(
      linked('source-first-second-destination', ...holes),
      Object.fromEntries([1, 2, 3, 4, 5].map((number) => [`m${number}`, { attack }])),
    ),
    flows: [{ from: 'source', to: 'destination', rate: 10 }],
  };
}

/** `[title, scenario]` for each layout in each mode. */
export function blackHoleLayouts(timing = {}) {
  return SEQUENCE_MODES.flatMap((sequence) => {
    const attack = { name: 'blackhole', sequence, ...timing };
    return [
      ...POISONED_NODES.map((heard) => [`a ${sequence} black hole beside ${heard}`, poisonedRelay(heard, attack)]),
      [`five ${sequence} black holes`, fiveBlackHoles(attack)],
    ];
  });
}
