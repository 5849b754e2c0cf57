/** `meshward run`: plays a scenario with a process for each node. */
import { BadInput } from '../../base/errors.ts';
import { valued } from '../../base/input/flags.ts';
import { formatChoice } from '../../runtime/node/choices.ts';
import { loadRegistry } from '../../runtime/plugins/flag.ts';
import type { Command } from '../../runtime/usage/command.ts';
import { checkLabLimits, type LabOptions, type LabProgress, runLab } from '../../testbed/lab/lab.ts';
import type { Result } from '../../testbed/ledger/result.ts';
import { together } from '../../testbed/observer.ts';
import { plansFrom } from '../../testbed/scenario/load.ts';
import type { Plan } from '../../testbed/scenario/plan.ts';
import { ProgressLine } from '../progress.ts';
import { Demonstration } from './demonstration.ts';
import { interruptibly } from './interrupt.ts';
import { RUN_FLAGS, runAll, SCENARIO } from './run-all.ts';

export const run: Command = {
  name: 'run',
  describe: 'Run a scenario with a real process for each node; without one, the demonstration',
  positionals: { '[scenario]': SCENARIO },
  flags: {
    ...RUN_FLAGS,
    view: { type: 'boolean', describe: 'Serve a page that shows the network, and steers it' },
    'view-port': valued('The port of that page, on loopback [default: 8654, or any that is free]'),
  },
  examples: {
    'meshward run': 'The demonstration',
    'meshward run --view': 'A network to attack by hand, in a browser',
    'meshward run demo --defense none,spaodv --pcap demo.pcap': 'Two runs, and their capture',
  },
  async handler(given) {
    const registry = await loadRegistry(given);
    if (given.view) return (await import('./live-view.ts')).runWatched(given, registry);
    if (given['view-port'] !== undefined) throw new BadInput('--view-port is the port of the live view; add --view');
    const demonstration = given.scenario === undefined ? new Demonstration(given, registry) : undefined;
    const plans = demonstration?.plans ?? plansFrom(String(given.scenario), given, registry);
    plans.forEach(checkLabLimits);
    await runAll(plans, demonstration?.flags ?? given, {
      run(plan, observer, index, keyLog) {
        const label = demonstration?.label(index) ?? formatChoice(plan.defense);
        const options = { ...together(observer, demonstration?.observe(index)), keylog: keyLog?.path };
        return runWithProgress(plan, options, `run ${index + 1} of ${plans.length}, ${label}`);
      },
      label: demonstration && ((index) => demonstration.label(index)),
      present: demonstration && ((results) => demonstration.summary(results)),
    });
  },
};

function runWithProgress(plan: Plan, options: LabOptions, title: string): Promise<Result> {
  const line = new ProgressLine();
  function progress(state: LabProgress): void {
    if (state.phase === 'starting') line.show(`${title}: starting ${state.total} processes`, state.ready / state.total);
    else {
      const time = `${(state.nowMs / 1000).toFixed(0)} of ${plan.durationMs / 1000} s`;
      line.show(`${title}: ${time}, ${state.delivered} of ${state.sent} delivered`, state.nowMs / plan.durationMs);
    }
  }
  return interruptibly((signal) => runLab(plan, { ...options, progress, signal }).finally(() => line.clear()));
}
