/** The experiment file, as it is written. docs/sweeps.md describes each key. */
import type { z } from 'zod';
import { quote } from '../../base/errors.ts';
import {
  byShape,
  choice,
  expected,
  formatVersion,
  Invalid,
  isMapping,
  listOf,
  object,
  optional,
  readWith,
  scalar,
  text,
} from '../../base/input/schema.ts';
import { seed } from '../../testbed/scenario/schema.ts';
import { METRIC_NAMES } from '../results/metrics.ts';
import { PROBE_NAMES } from '../results/probes/list.ts';

export const MAX_RUNS = 100_000;

/** Its keys are paths into the scenario, which checks them. */
export const settings = readWith((input) =>
  isMapping(input) ? input : expected('a mapping with keys such as radio.loss', input),
);

/** `10` is short for `1..10`. */
const seedRange = scalar('a number of seeds, a list such as [3, 5], or a range such as 11..20', (typed) => {
  const ends = /^(\d{1,16})\s*(?:\.\.\.?|[-–…]|to)\s*(\d{1,16})$/i.exec(typed)?.slice(1) ?? ['1', typed];
  const [first, last] = ends.map((end) => seed.safeParse(end).data);
  if (first === undefined || last === undefined) return undefined;
  if (last < first) return new Invalid(`${quote(typed)} holds no seed`);
  if (last - first >= MAX_RUNS) return new Invalid(`${last - first + 1} seeds; the limit is ${MAX_RUNS} runs`);
  return Array.from({ length: last - first + 1 }, (_, index) => first + index);
});

const seedList = listOf(seed, MAX_RUNS)
  .refine((list) => list.length > 0, 'name at least one seed')
  .refine((list) => new Set(list).size === list.length, 'a seed is given twice, and would count as two samples');

export const seeds = byShape((input) => (Array.isArray(input) ? seedList : seedRange)).transform((list) =>
  list.toSorted((a, b) => a - b),
);

const scenario = readWith<string | Record<string, unknown>>((input) => {
  if (typeof input === 'string' && input.trim()) return input.trim();
  return isMapping(input) ? input : expected('a file, the name of a ready scenario, or the scenario itself', input);
});

export const experimentSchema = object({
  scenario,
  ...optional({
    version: formatVersion(1),
    title: text,
    set: settings,
    vary: settings,
    cases: listOf(settings, MAX_RUNS).refine((cases) => cases.length > 0, 'name at least one case'),
    seeds,
    probes: listOf(choice(PROBE_NAMES, 'probe'), PROBE_NAMES.length),
    report: object(
      optional({ x: text, series: text, metrics: listOf(choice(METRIC_NAMES, 'metric'), METRIC_NAMES.length) }),
    ),
  }),
});

export type WrittenExperiment = z.output<typeof experimentSchema>;
