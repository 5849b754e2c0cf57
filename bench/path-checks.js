// The figures of next-node, eaodv and maodv in docs/defenses: npm run build && node bench/path-checks.js [TABLE...]
import { labelled } from '../dist/src/base/input/source.js';
import { Registry } from '../dist/src/runtime/plugins/registry.js';
import { resolve } from '../dist/src/testbed/scenario/resolve.js';
import { Simulation } from '../dist/src/testbed/sim/simulation.js';

const registry = new Registry();
const DEFENSES = ['none', 'eaodv', 'maodv', 'next-node', 'next-node:remember=0'];
const SEEDS = [11, 12, 13, 14, 15, 16, 17, 18, 19, 20];
const FIELD = { generate: { name: 'field', nodes: 50, area: 1000 }, flows: 10, duration: 60 };

const percent = (part, whole) => Number(((100 * part) / whole).toFixed(1));
const sum = (runs, count) => runs.reduce((total, run) => total + count(run), 0);
const table = (rows, measure) =>
  console.table(Object.fromEntries(Object.entries(rows).map(([title, row]) => [title, measure(row)])));
const byDefense = (measure) => Object.fromEntries(DEFENSES.map((defense) => [defense, measure(defense)]));

/** A verdict of next-node is on a valid path if no node of that path attacks. */
function run(scenario) {
  const plan = resolve(labelled('scenario', scenario), registry);
  const attackers = new Set(plan.nodes.filter(({ attack }) => attack).map(({ address }) => address));
  const verdicts = [];
  function event(_at, node, { step, path, destination }) {
    if (!/^(hop|path)(Kept|Discarded)$/.test(step) || attackers.has(node) || attackers.has(destination)) return;
    verdicts.push({ step, valid: !path.some((hop) => attackers.has(hop)) });
  }
  return { ...new Simulation(plan, { event }).run(), verdicts };
}

const fields = (scenario) => SEEDS.map((seed) => run({ ...FIELD, ...scenario, seed }));
const ofCeiling = (runs) =>
  percent(
    sum(runs, (one) => one.delivered),
    sum(runs, (one) => one.ceiling * one.sent),
  );

function verdictsOf(runs) {
  const all = runs.flatMap(({ verdicts }) => verdicts);
  const share = (kind, valid, fate) => {
    const judged = all.filter((one) => one.step.startsWith(kind) && one.valid === valid);
    return `${judged.filter(({ step }) => step === kind + fate).length} of ${judged.length}`;
  };
  return {
    'delivered, % of ceiling': ofCeiling(runs),
    'worst seed': Math.min(...runs.map((one) => ofCeiling([one]))),
    'invalid hops kept': share('hop', false, 'Kept'),
    'invalid paths kept': share('path', false, 'Kept'),
    'valid hops discarded': share('hop', true, 'Discarded'),
    'valid paths discarded': share('path', true, 'Discarded'),
  };
}

function lines(from, linkFeedback, defense) {
  const line = ['a', 'b', 'c', 'd'];
  return ['far', 'max', 'near'].flatMap((sequence) =>
    [['a'], ['b'], ['c'], ['a', ...line]].map((heard) => {
      const holes = heard.map((_, at) => ({ name: `m${at}`, attack: { name: 'blackhole', sequence, from } }));
      const links = [
        ...line.slice(1).map((name, at) => [line[at], name]),
        ...heard.map((name, at) => [name, `m${at}`]),
      ];
      const flows = [{ from: 'a', to: 'd', rate: 10 }];
      return run({ nodes: [...line, ...holes], links, flows, defense, duration: 200, radio: { linkFeedback } });
    }),
  );
}

const TABLES = {
  layouts: () =>
    table(
      { feedback: [0, true], HELLOs: [0, false], 'late, feedback': [50, true], 'late, HELLOs': [50, false] },
      (row) =>
        byDefense((defense) => Math.min(...lines(...row, defense).map((one) => percent(one.delivered, one.sent)))),
    ),
  honest: () =>
    table(
      {
        '10 flows': {},
        '20 flows': { flows: 20 },
        '20 flows, HELLOs': { flows: 20, radio: { linkFeedback: false } },
        '20 flows, twice the rate': { flows: { count: 20, rate: 8 } },
      },
      (row) => byDefense((defense) => ofCeiling(fields({ ...row, defense }))),
    ),
  attacked: () =>
    table({ mute: 'mute', blackhole: 'blackhole' }, (attack) =>
      verdictsOf(fields({ defense: 'next-node', attackers: { count: 5, attack } })),
    ),
  lossy: () =>
    table(
      {
        '10 %': [{ loss: 0.1 }, 'next-node'],
        '30 %': [{ loss: 0.3 }, 'next-node'],
        '10 %, no retries': [{ loss: 0.1, retries: 0, linkFeedback: false }, 'next-node'],
        '10 %, no retries, remember=0': [{ loss: 0.1, retries: 0, linkFeedback: false }, 'next-node:remember=0'],
      },
      ([radio, defense]) => verdictsOf(fields({ defense, radio })),
    ),
};

for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(TABLES)) TABLES[name]();
