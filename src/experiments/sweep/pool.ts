/** Simulates on several cores. The workers are threads, so that none outlives the program. */
import { once } from 'node:events';
import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import { packageFile } from '../../base/package-file.ts';
import type { Registry } from '../../runtime/plugins/registry.ts';
import type { Result } from '../../testbed/ledger/result.ts';
import type { Task } from './simulate.ts';

export interface PoolOptions {
  /** The default is one for each core. */
  readonly workers?: number;
  readonly signal?: AbortSignal;
}

/** Calls `work` for each job, as threads become free. The first error, or the signal, stops them all. */
export async function inPool<Job>(
  registry: Registry,
  jobs: readonly Job[],
  work: (job: Job, simulate: (task: Task) => Promise<Result>) => Promise<void>,
  { workers = availableParallelism(), signal }: PoolOptions = {},
): Promise<void> {
  const waiting = jobs.values();
  const workerData = { plugin: registry.files.map(({ path }) => path) };
  const threads = jobs
    .slice(0, workers)
    .map(() => new Worker(packageFile('dist/src/experiments/sweep/worker.js'), { workerData }));
  const aborted = new Promise((resolve) => signal?.addEventListener('abort', resolve, { once: true }));
  async function serve(thread: Worker): Promise<void> {
    async function simulate(task: Task): Promise<Result> {
      thread.postMessage(task);
      return (await once(thread, 'message'))[0];
    }
    for (const job of waiting) await work(job, simulate);
  }
  try {
    signal?.throwIfAborted();
    await Promise.race([Promise.all(threads.map(serve)), aborted]);
    signal?.throwIfAborted();
  } finally {
    await Promise.all(threads.map((thread) => thread.terminate()));
  }
}
