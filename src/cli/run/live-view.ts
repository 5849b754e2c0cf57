/** `meshward run --view`: runs that are watched, steered and ended from a page. */
import { basename } from 'node:path';
import { type Flags, flag } from '../../base/input/flags.ts';
import { whole } from '../../base/input/schema.ts';
import { packageFile } from '../../base/package-file.ts';
import type { Choice } from '../../runtime/node/choices.ts';
import type { Registry } from '../../runtime/plugins/registry.ts';
import { LOOPBACK } from '../../runtime/udp.ts';
import { checkLabLimits, type LabOptions, runLab } from '../../testbed/lab/lab.ts';
import type { Result } from '../../testbed/ledger/result.ts';
import type { LiveNetwork } from '../../testbed/live/network.ts';
import { together } from '../../testbed/observer.ts';
import { OPEN_NETWORK, plansFrom } from '../../testbed/scenario/load.ts';
import type { Plan } from '../../testbed/scenario/plan.ts';
import { View } from '../../view/view.ts';
import { say } from '../progress.ts';
import { interruptibly } from './interrupt.ts';
import { type Runner, runAll } from './run-all.ts';

/** A report's replay is paced for a run of this length. */
const LIKELY_MS = 120_000;

export async function runWatched(flags: Flags, registry: Registry): Promise<void> {
  const scenario = flags.scenario === undefined ? undefined : String(flags.scenario);
  const plans = plansFrom(scenario ?? packageFile(OPEN_NETWORK), flags, registry);
  plans.forEach(checkLabLimits);
  const title = basename(scenario ?? 'Meshward');
  const view = await View.open(title, { host: LOOPBACK, port: flag(flags, 'view-port', whole(0, 65_535)) });
  await interruptibly((signal) => {
    const runner: Runner = {
      async run(plan, observer, index, keyLog) {
        if (index === 0) await invite(view, signal, scenario !== undefined);
        const options = { ...observer, keylog: keyLog?.path };
        return runOne(view, plan, options, signal, (...next) => plans.splice(index + 1, Infinity, ...next));
      },
      likelyMs: scenario === undefined ? LIKELY_MS : undefined,
    };
    return runAll(plans, { ...flags, scenario: title }, runner).finally(() => view.close());
  });
}

/** A scenario may be over in seconds, so on a terminal it waits until a page is open. */
async function invite(view: View, signal: AbortSignal, isTimed: boolean): Promise<void> {
  const waits = isTimed && process.stderr.isTTY;
  say(`Open ${view.url} to watch.${waits ? ' The run waits for you.' : ''} Ctrl-C ends it.`);
  if (waits) await Promise.race([view.watched, new Promise((resolve) => signal.addEventListener('abort', resolve))]);
}

/** `followWith` replaces the runs that are still to come. Once it plays, Ctrl-C ends it with its result so far. */
async function runOne(
  view: View,
  plan: Plan,
  options: LabOptions,
  signal: AbortSignal,
  followWith: (...plans: Plan[]) => void,
): Promise<Result> {
  signal.throwIfAborted();
  const starting = new AbortController();
  let network: LiveNetwork | undefined;
  function finish(defense?: Choice): void {
    const next = defense ? [{ ...plan, defense }] : [];
    next.forEach(checkLabLimits);
    followWith(...next);
    if (network) network.conductor.halt();
    else starting.abort(signal.reason);
  }
  const interrupt = () => finish();
  signal.addEventListener('abort', interrupt);
  try {
    return await runLab(plan, {
      ...options,
      ...together(options, view),
      signal: starting.signal,
      progress: (state) =>
        state.phase === 'starting' && view.pause(`Starting the nodes: ${state.ready} of ${state.total}`),
      steer(live) {
        network = live;
        view.show(live, finish);
      },
    });
  } finally {
    signal.removeEventListener('abort', interrupt);
    view.pause('The run is over.');
  }
}
