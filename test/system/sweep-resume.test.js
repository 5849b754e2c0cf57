import { appendFileSync, existsSync, readFileSync } from 'node:fs';
import { expect } from 'vitest';
// From dist/, as the workers are.
import { readExperiment } from '../../dist/src/experiments/sweep/experiment.js';
import { merge } from '../../dist/src/experiments/sweep/merge.js';
import { readStored } from '../../dist/src/experiments/sweep/store.js';
import { publish, sweep } from '../../dist/src/experiments/sweep/sweep.js';
import { published, SAMPLE } from '../support/experiments.js';
import { BUILT_IN } from '../support/registry.js';
import { test, until } from '../support/sandbox.js';

/** How many runs had to be simulated. */
async function simulated(experiment, folder) {
  let last;
  await sweep(experiment, {
    folder,
    workers: 1,
    progress: ({ total }) => {
      last = total;
    },
  });
  return last;
}

test('the same bytes come from one worker, from two, and from shards', async ({ box }) => {
  const experiment = readExperiment(SAMPLE, BUILT_IN);
  const [one, two, shards] = ['one', 'two', 'shards'].map((name) => box.path(name));
  await publish(experiment, await sweep(experiment, { folder: one, workers: 1 }), one);
  await publish(experiment, await sweep(experiment, { folder: two, workers: 2 }), two);
  const shard = (index) => sweep(experiment, { folder: shards, workers: 1, shard: { index, count: 2 } });
  const merged = () => merge(experiment, [shards], { folder: shards });
  await shard(2);
  await expect(merged()).rejects.toThrow(/8 of 16 runs are missing.*the shard 1\/2,/s);
  await shard(1);
  await publish(experiment, await merged(), shards);
  expect(published(two)).toEqual(published(one));
  expect(published(shards)).toEqual(published(one));
  expect(published(one)['summary.csv']).toContain('attacked,0%,none,deliveryRatio,2,0,0,0');
  expect(published(one)['summary.csv']).toContain('attacked,0%,spaodv,deliveryRatio,2,1,1,1');
});

test('after kill -9 and a torn line, only the unfinished runs are simulated', async ({ box }) => {
  const scenario = { nodes: ['a', 'b'], flows: [{ from: 'a', to: 'b', rate: 100 }] };
  // The last run is far too long to end before the kill.
  const write = (duration) => box.write('e.json', JSON.stringify({ scenario, vary: { duration }, seeds: 1 }));
  const journal = box.path('e-results', 'results.journal');
  const program = box.meshward('sweep', write([3, 4, '10h']), '--workers', 1);
  await until(async () => (await readStored(journal)).runs.length === 2);
  expect(await program.stop('SIGKILL')).toMatchObject({ signal: 'SIGKILL' });
  appendFileSync(journal, readFileSync(journal).subarray(0, 200));
  expect(await simulated(readExperiment(write([3, 4, 5]), BUILT_IN), box.path('e-results'))).toBe(1);
  expect((await readStored(box.path('e-results', 'results.jsonl'))).runs).toHaveLength(3);
  expect(existsSync(journal)).toBe(false);
});

test('a run is simulated again when its movement file or the simulator changes', async ({ box }) => {
  const file = box.write('e.yaml', 'scenario: { movement: m.movements, flows: 1, duration: 8 }\nseeds: 1');
  async function withDistance(metres) {
    box.write('m.movements', `0 0 0\n0 ${metres} 0\n`);
    const count = await simulated(readExperiment(file, BUILT_IN), box.path('out'));
    return [count, (await readStored(box.path('out', 'results.jsonl'))).runs[0].result.ceiling];
  }
  expect(await withDistance(100)).toEqual([1, 1]);
  expect(await withDistance(900)).toEqual([1, 0]);
  expect(await withDistance(100)).toEqual([0, 1]);
  const kept = JSON.parse(readFileSync(box.path('out', 'results.jsonl')));
  box.write('out/results.jsonl', JSON.stringify({ ...kept, simulator: 'another build' }));
  expect(await withDistance(100)).toEqual([1, 1]);
});
