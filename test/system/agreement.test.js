/**
 * Real processes do what the simulator does. In each scenario the layout decides every packet's fate, and no race does,
 * so the two must agree exactly, however busy the machine is.
 */
import { isDeepStrictEqual } from 'node:util';
import { describe, expect, test } from 'vitest';
import { DEFENSES } from '../../src/defenses/list.ts';
import { readScenario } from '../../src/testbed/scenario/load.ts';
import { Simulation } from '../../src/testbed/sim/simulation.ts';
import { NO_RACES, PATIENT_AODV, runUntil } from '../support/lab.js';
import { linked, planOf, withNodes } from '../support/network.js';

/** Keeps the kinds of message that go on the air. Each defense has its own, which show that it really runs. */
function kindRecorder({ registry, defense }) {
  const kinds = new Set();
  function frame(_, { bytes }) {
    const { kind, protocol, extensions = [] } = registry.codecFor(defense).decode(bytes);
    for (const part of [kind === 'DATA' ? `DATA ${protocol}` : kind, ...extensions.map(({ kind }) => kind)])
      kinds.add(part);
  }
  return { kinds, frame };
}

function outcomeOf({ flows, attackers, duplicates, malformed }) {
  const fooled = attackers.map(({ node, attracted }) => [node, attracted > 0]);
  return { flows, fooled, duplicates, malformed };
}

/** Returns how many packets each flow delivered. */
async function expectAgreement(scenario) {
  const plan = planOf({ ...NO_RACES, ...scenario });
  const [simulated, real] = [kindRecorder(plan), kindRecorder(plan)];
  const expected = { ...outcomeOf(new Simulation({ ...plan, durationMs: 12_000 }, simulated).run()), unseen: [] };
  const found = (result) => ({
    ...outcomeOf(result),
    unseen: [...simulated.kinds].filter((kind) => !real.kinds.has(kind)),
  });
  const result = await runUntil(plan, (soFar) => isDeepStrictEqual(found(soFar), expected), real);
  expect(found(result)).toEqual(expected);
  return result.flows.map(({ delivered }) => delivered);
}

const packets = (from, to, start) => ({ from, to, rate: 20, start, stop: start + 0.24 });

describe('`run` and `sim` agree', () => {
  // The only path to `behind` leads through a dropper. Nobody hears `absent`, so only the black hole answers for it.
  const AMBUSHES = {
    nodes: [
      { name: 's', at: [0, 0] },
      { name: 'relay', at: [200, 0] },
      { name: 'd', at: [400, 0] },
      { name: 'dropper', at: [600, 0], attack: 'dropper' },
      { name: 'behind', at: [800, 0] },
      { name: 'victim', at: [0, 600] },
      { name: 'hole', at: [200, 600], attack: 'blackhole' },
      { name: 'absent', at: [800, 600] },
    ],
    aodv: { ...PATIENT_AODV, ttlStart: 5, netDiameter: 5 },
    flows: [packets('s', 'd', 1), packets('d', 'behind', 1.3), packets('victim', 'absent', 1.6)],
  };

  test.for(DEFENSES.map(({ name }) => name))('under %s, on a relay, a dropper and a black hole', async (defense) => {
    expect(await expectAgreement({ ...AMBUSHES, defense })).toEqual([5, 0, 0]);
  });

  // The first packets have nearly four seconds to arrive before anything happens to their paths.
  test.concurrent.for(['none', 'spaodv'])(
    'under %s, as nodes join, restart and turn bad, and a link is cut',
    async (defense) => {
      const nodes = { late: { joins: 3 }, m: { attack: { name: 'dropper', from: 6 } } };
      const scenario = {
        ...withNodes(linked('s-late', 's-restarted', 's-cut', 's-m-d'), nodes),
        defense,
        duration: 12,
        flows: [
          ...['restarted', 'cut', 'd'].map((to) => packets('s', to, 0.1)),
          ...['late', 'restarted', 'cut', 'd'].map((to) => packets('s', to, 6.1)),
        ],
        events: [
          { at: 4, restart: 'restarted' },
          { at: 4, cut: ['s', 'cut'] },
        ],
      };
      expect(await expectAgreement(scenario)).toEqual([5, 5, 5, 5, 5, 0, 0]);
    },
  );

  // Each source has a black hole among its neighbours, whose answer to the first ring has no rival.
  test.for([
    ['demo', 'none', [0, 0]],
    ['demo', 'spaodv', [130, 60]],
    ['five-black-holes', 'none', [0, 0]],
    ['five-black-holes', 'spaodv', [65, 60]],
    ['poisoned-relay', 'spaodv', [130]],
    ['grid-50', 'none', [40, 38, 36, 34, 32]],
    ['grid-50', 'spaodv', [40, 38, 36, 34, 32]],
  ])('on %s under %s', async ([name, defense, delivered]) => {
    expect(await expectAgreement({ ...readScenario(name).value, defense })).toEqual(delivered);
  });
});
