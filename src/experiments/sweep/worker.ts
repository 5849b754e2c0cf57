/** A thread of the pool: takes tasks, and gives back their results. */
import { isDeepStrictEqual } from 'node:util';
import { parentPort, workerData } from 'node:worker_threads';
import { Failure } from '../../base/errors.ts';
import { loadFlaggedPlugins } from '../../runtime/plugins/flag.ts';
import { codeOfPlan } from '../../runtime/plugins/loaded.ts';
import { simulate, type Task } from './simulate.ts';

// It loads the plug-ins with its first task: whoever waits for that result hears of any error.
let loading: Promise<void> | undefined;

parentPort?.on('message', async (task: Task) => {
  loading ??= loadFlaggedPlugins(workerData);
  await loading;
  if (!isDeepStrictEqual(codeOfPlan(task.plan), task.code ?? []))
    throw new Failure('a plug-in changed during the sweep; start it again');
  parentPort?.postMessage(simulate(task));
});
