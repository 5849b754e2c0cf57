/** `meshward sim`: plays a scenario in virtual time. */
import { loadRegistry } from '../../runtime/plugins/flag.ts';
import type { Command } from '../../runtime/usage/command.ts';
import { plansFrom } from '../../testbed/scenario/load.ts';
import { Simulation } from '../../testbed/sim/simulation.ts';
import { RUN_FLAGS, runAll, SCENARIO } from './run-all.ts';

export const sim: Command = {
  name: 'sim',
  describe: 'Run a scenario in virtual time',
  positionals: { '<scenario>': SCENARIO },
  flags: RUN_FLAGS,
  examples: {
    'meshward sim five-black-holes --defense none,spaodv': 'Compare two defenses',
    'meshward sim demo --report demo.html': 'A report with a replay',
  },
  async handler(flags) {
    const plans = plansFrom(String(flags.scenario), flags, await loadRegistry(flags));
    return runAll(plans, flags, {
      run: (plan, observer, _, keyLog) => new Simulation(plan, { ...observer, logKeys: keyLog?.add }).run(),
      epochMs: (index) => index * (plans[0]?.durationMs ?? 0),
    });
  },
};
