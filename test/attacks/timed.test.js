import { expect, test } from 'vitest';
import { flood } from '../../src/attacks/flood.ts';
import { object } from '../../src/base/input/schema.ts';
import { resolveParameters } from '../../src/core/aodv/parameters.ts';
import { aomdv } from '../../src/defenses/aomdv/aomdv.ts';
import { timedAttack } from '../../src/runtime/node/timed-attack.ts';
import { A, B, Bench, data, rreq, SELF, stranger } from '../support/bench.js';

/** What `measure` gives before, during and after an attack from 20 s to 40 s that only sets these AODV options. */
function beforeDuringAfter(aodv, measure, defense = []) {
  const attack = { options: object({}), create: () => ({}) };
  const honest = resolveParameters({ broadcastJitter: 0 }, true);
  const choice = { options: {}, fromMs: 20_000, untilMs: 40_000 };
  const timed = (node, setParameters) => timedAttack(node, attack, choice, honest, setParameters);
  const bench = new Bench({ aodv, plugins: [timed, ...defense] });
  return [5000, 25_000, 45_000].map((atMs, round) => measure(bench.wait(atMs - bench.now).clear(), round));
}

test('a flood’s raised limit on RREQs holds only while it attacks', () => {
  const requests = (bench, round) => {
    for (let n = 0; n < 30; n++) bench.send(stranger(100 * round + n));
    return bench.sent('RREQ').length;
  };
  expect(beforeDuringAfter(flood.aodv, requests)).toEqual([10, 30, 10]);
});

test('so does a limit on RERRs', () => {
  const errors = (bench) => {
    for (let n = 0; n < 30; n++) bench.hear(A, data());
    return bench.sent('RERR').length;
  };
  expect(beforeDuringAfter({ rerrRatelimit: 2 }, errors)).toEqual([10, 2, 10]);
});

test('AODV remembers a request for the time that now holds', () => {
  const relayed = (bench, id) => {
    const request = rreq({ id, originatorSequence: 10 * (id + 1) });
    return bench.hear(A, request).wait(500).hear(A, request).sent('RREQ').length;
  };
  expect(beforeDuringAfter({ pathDiscoveryTime: 100 }, relayed)).toEqual([1, 2, 1]);
});

test('so does a defense', () => {
  const answers = (bench, id) => {
    const request = rreq({ id, destination: SELF, originatorSequence: 10 + id });
    return bench.hear(A, request).wait(500).hear(A, request).hear(B, request).wait(500).sent('RREP').length;
  };
  const defense = [(node) => aomdv.create(node, aomdv.options.parse({}))];
  expect(beforeDuringAfter({ pathDiscoveryTime: 100 }, answers, defense)).toEqual([2, 3, 2]);
});

test('HELLOs that an attack asks for begin and end with it', () => {
  const hellos = (bench) => bench.wait(3000).sent('RREP').length > 0;
  expect(beforeDuringAfter({ hello: 'always' }, hellos)).toEqual([false, true, false]);
});
