// The figures in docs/defenses/backbone.md: npm run build && node bench/backbone.js [FIRST_SEED LAST_SEED [ROW...]]
import { labelled } from '../dist/src/base/input/source.js';
import { Registry } from '../dist/src/runtime/plugins/registry.js';
import { resolve } from '../dist/src/testbed/scenario/resolve.js';
import { Simulation } from '../dist/src/testbed/sim/simulation.js';

const registry = new Registry();
const PAPER = {
  generate: { name: 'waypoint', nodes: 50, area: 1000, speed: 20 },
  flows: { count: 20, size: 512, rate: 5000 / (8 * 512) },
  duration: 500,
  defense: 'backbone',
};
const ROWS = {
  aodv: { defense: 'none' },
  honest: {},
  lossy: { radio: { loss: 0.05 } },
  one: { attackers: { count: 1, attack: 'grayhole' } },
  two: { attackers: { count: 2, attack: 'grayhole' } },
  late: { attackers: { count: 2, attack: { name: 'grayhole', from: 100 } } },
  saturated: { flows: { count: 20, rate: 8 }, duration: 100 },
  droppers: { attackers: { count: 2, attack: 'dropper' } },
};

const [first = 111, last = 120, ...names] = process.argv.slice(2);
const seeds = Array.from({ length: last - first + 1 }, (_, at) => Number(first) + at);

for (const name of names.length > 0 ? names : Object.keys(ROWS)) {
  const before = process.cpuUsage().user;
  const runs = seeds.map((seed) =>
    new Simulation(resolve(labelled(name, { ...PAPER, ...ROWS[name], seed }), registry)).run(),
  );
  const sum = (count) => runs.reduce((total, run) => total + count(run), 0);
  const times = ({ detection }) => detection.timeToBlockMs;
  const figures = {
    lostPercent: 100 - (100 * sum((run) => run.delivered)) / sum((run) => run.sent),
    attackers: sum((run) => run.attackers.length),
    blocked: sum((run) => run.detection.truePositives),
    honestBlocked: sum((run) => run.detection.falsePositives),
    secondsToBlock: sum((run) => (times(run).mean ?? 0) * times(run).count) / sum((run) => times(run).count) / 1000,
    cpuSecondsPerRun: (process.cpuUsage().user - before) / 1e6 / runs.length,
  };
  console.log(name, ...Object.entries(figures).map(([key, value]) => `${key}=${Number(value.toFixed(2))}`));
}
