/** A thread of the pool: takes tasks, and gives back their results. */
import { isDeepStrictEqual } from 'node:util';
import { parentPort, workerData } from 'node:worker_threads';
import { Failure } from '../../base/errors.ts';
import { loadRegistry } from '../../runtime/plugins/flag.ts';
import type { Registry } from '../../runtime/plugins/registry.ts';
import { pluginDigests, simulate, type Task } from './simulate.ts';

// The plug-ins are loaded with the first task, so that whoever waits for its result hears of any error.
let loading: Promise<Registry> | undefined;

parentPort?.on('message', async (task: Task) => {
  loading ??= loadRegistry(workerData);
  const plan = { ...task.plan, registry: await loading };
  if (!isDeepStrictEqual(pluginDigests(plan), task.code ?? []))
    throw new Failure('a plug-in changed during the sweep; start it again');
  parentPort?.postMessage(simulate(plan, task.probes));
});
