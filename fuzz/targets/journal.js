/** A sweep's stored runs. Each one that is taken must give every metric. */
import assert from 'node:assert';
import { Failure } from '../../src/base/errors.ts';
import { METRICS } from '../../src/experiments/results/metrics.ts';
import { readStored, stored } from '../../src/experiments/sweep/store.ts';
import { linked, simulate } from '../../test/support/network.js';
import { fromFile } from '../files.js';

export function seeds() {
  const result = simulate({ ...linked('a-b'), duration: 3, flows: [{ from: 'a', to: 'b', start: 1 }] });
  const line = JSON.stringify(stored({ plan: 'p', combination: { labels: [['defense', 'none']] } }, 's', result));
  return [Buffer.from(`${line}\n`), Buffer.from(`${line}\r\n${line.slice(0, 50)}`)];
}

export const run = fromFile(async (path) => {
  const { runs } = await readStored(path);
  if (runs.length === 0) throw new Failure('no whole run');
  for (const { result } of runs)
    for (const metric of Object.values(METRICS)) assert(Number.isFinite(metric.of(result) ?? 0));
});
