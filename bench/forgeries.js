// What a stream of forged signatures costs a router under srd: its CPU time for each second of the stream, beside
// the same stream with every signature checked.
//   npm run build && node bench/forgeries.js

import { labelled } from '../dist/src/base/input/source.js';
import { systemRandom } from '../dist/src/base/random.js';
import { extend } from '../dist/src/core/wire/layout.js';
import { RREQ } from '../dist/src/core/wire/messages.js';
import { makeRequest } from '../dist/src/defenses/srd/handshake.js';
import { Registry } from '../dist/src/runtime/plugins/registry.js';
import { addressOf } from '../dist/src/testbed/scenario/plan.js';
import { resolve } from '../dist/src/testbed/scenario/resolve.js';
import { Simulation } from '../dist/src/testbed/sim/simulation.js';

const registry = new Registry();
const [SECONDS, PER_SECOND] = [10, 5000];
const scenario = {
  defense: 'srd',
  duration: SECONDS + 3,
  nodes: ['a', 'b', 'c', 'm'],
  links: [
    ['a', 'b'],
    ['b', 'c'],
    ['b', 'm'],
  ],
  flows: [{ from: 'a', to: 'c', rate: 10 }],
};

function cpuShare(work) {
  const before = process.cpuUsage();
  work();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1e6 / SECONDS;
}

for (const [name, senderOf] of [
  ['one neighbour', () => addressOf(3)],
  ['ever new addresses', (count) => 0x0b000000 + count],
]) {
  const simulation = new Simulation(resolve(labelled('scenario', scenario), registry));
  const { keys, lookUp, verify } = simulation.identities.credentialsOf(3);
  const request = RREQ.of({
    hopCount: 0,
    id: 0,
    destination: addressOf(2),
    destinationSequence: 0,
    originator: addressOf(0),
    originatorSequence: 9,
    unknownSequence: true,
    extensions: [],
  });
  const { extension } = makeRequest(request, keys.signing, keys.exchange.publicKey, systemRandom);
  const stream = Array.from({ length: SECONDS * PER_SECOND }, (_, count) =>
    registry.codecFor({ name: 'srd' }).encode(extend({ ...request, id: 1000 + count }, extension)),
  );
  simulation.run(2000);
  const bounded = cpuShare(() => {
    for (const [count, bytes] of stream.entries()) {
      simulation.scheduler.runUntil(2000 + (count * 1000) / PER_SECOND);
      simulation.hand(1, { from: senderOf(count), to: addressOf(1), bytes });
    }
  });
  const unbounded = cpuShare(() => stream.map((bytes) => verify(lookUp(addressOf(0)), bytes, extension.signature)));
  const shares = `${(100 * bounded).toFixed(1)} % of a core, against ${(100 * unbounded).toFixed(0)} % to check them all`;
  console.log(`${PER_SECOND} a second from ${name}: ${shares}; the flow delivers ${simulation.run().deliveryRatio}`);
}
