/** The daemon's state file. What is read from it must start a router. */
import { dirname } from 'node:path';
import { readState } from '../../daemon/state/format.ts';
import { parseAddress } from '../../src/base/address.ts';
import { Failure } from '../../src/base/errors.ts';
import { seededRandom } from '../../src/base/random.ts';
import { assemble } from '../../src/runtime/node/assemble.ts';
import { NO_DEFENSE } from '../../src/runtime/node/choices.ts';
import { BUILT_IN } from '../../test/support/registry.js';
import { filesIn, fromFile } from '../files.js';

const address = parseAddress('10.77.0.1');
const ignore = () => {};

export const seeds = () => filesIn('test/samples', /^state-/);

export const run = fromFile((path) => {
  const state = readState(dirname(path), address);
  if (typeof state === 'string') throw new Failure(state);
  const router = assemble(
    {
      registry: BUILT_IN,
      address,
      state,
      now: 0,
      aodv: { hello: 'always' },
      defense: NO_DEFENSE,
      random: seededRandom(1),
    },
    { transmit: ignore, deliver: ignore, emit: ignore },
  );
  router.send({ destination: parseAddress('10.77.0.9'), protocol: 0, id: 1, payload: Buffer.of() }, 0);
  router.tick(2000);
}, 'state.json');
