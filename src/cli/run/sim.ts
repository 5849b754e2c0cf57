import { plansFrom } from '../../testbed/scenario/load.ts';
import { Simulation } from '../../testbed/sim/simulation.ts';
import type { Command } from '../command.ts';
import { RUN_FLAGS, runAll, SCENARIO } from './run-all.ts';

export const sim: Command = {
  command: 'sim <scenario>',
  describe: 'Run a scenario in virtual time',
  builder: (yargs) =>
    yargs
      .positional('scenario', SCENARIO)
      .options(RUN_FLAGS)
      .example('$0 sim five-black-holes --defense none,spaodv', 'Compare two defenses')
      .example('$0 sim demo --report demo.html', 'A report with a replay'),
  handler(flags, registry) {
    const plans = plansFrom(String(flags.scenario), flags, registry);
    return runAll(plans, flags, {
      run: (plan, observer, _, keyLog) => new Simulation(plan, { ...observer, logKeys: keyLog?.add }).run(),
      epochMs: (index) => index * (plans[0]?.durationMs ?? 0),
    });
  },
};
