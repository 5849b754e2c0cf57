/** An experiment: one scenario, the factors that vary in it, and the seeds. */
import { basename, dirname, isAbsolute, join } from 'node:path';
import { BadInput, printable, quote } from '../../base/errors.ts';
import { readDocument } from '../../base/input/document.ts';
import { findName, fold, unknownName } from '../../base/input/names.ts';
import { isMapping, object, text } from '../../base/input/schema.ts';
import { check, complain, type KeyPath, type Source } from '../../base/input/source.ts';
import { findFile, isFile, stemOf } from '../../base/package-file.ts';
import type { Registry } from '../../runtime/plugins/registry.ts';
import { readScenarioFile } from '../../testbed/scenario/files.ts';
import type { Note } from '../../testbed/scenario/network.ts';
import type { Plan } from '../../testbed/scenario/plan.ts';
import type { MetricName } from '../results/metrics.ts';
import type { ProbeName } from '../results/probes/list.ts';
import { experimentSchema, MAX_RUNS, type WrittenExperiment } from './schema.ts';
import { partOf, planWith, type ScenarioSetting, settingOf } from './settings.ts';

const DEFAULT_SEEDS = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10];
const MAX_FACTORS = 32;
export const CASE = 'case';

/** A key under `vary`, or the cases. */
export interface Factor {
  readonly name: string;
  readonly levels: readonly { readonly label: string; readonly settings: readonly ScenarioSetting[] }[];
}

/** One level of each factor. */
export interface Combination {
  /** By the name of the factor. */
  readonly labels: ReadonlyMap<string, string>;
  readonly probes: readonly ProbeName[];
  plan(seed: number, note?: Note): Plan;
}

export interface Experiment {
  readonly registry: Registry;
  /** The file's name, without its ending. */
  readonly name: string;
  readonly title: string;
  /** The scenario's name, unless it is inline, and the settings of every run. */
  readonly constants: readonly (readonly [key: string, label: string])[];
  readonly factors: readonly Factor[];
  /** The last factor changes fastest. */
  readonly combinations: readonly Combination[];
  readonly seeds: readonly number[];
  readonly report: { readonly x?: Factor; readonly series?: Factor; readonly metrics?: readonly MetricName[] };
}

/** From a file, or the name of a ready experiment. */
export function readExperiment(name: string, registry: Registry, seeds?: readonly number[]): Experiment {
  const file = findFile(name, 'experiment');
  return experimentFrom(readDocument(file), file, registry, seeds);
}

/** The files that it names are looked for beside `file`, which need not exist. `givenSeeds` replace its own. */
export function experimentFrom(
  given: Source,
  file: string,
  registry: Registry,
  givenSeeds?: readonly number[],
): Experiment {
  const source = { ...given, file };
  const written = check(source, experimentSchema);
  const seeds = givenSeeds ?? written.seeds ?? DEFAULT_SEEDS;
  const factors = factorsOf(source, written);
  const runs = factors.reduce((product, { levels }) => product * levels.length, seeds.length);
  if (runs > MAX_RUNS) throw complain(source, [], `this makes ${runs} runs; the limit is ${MAX_RUNS}`);
  const scenario = scenarioOf(source, written, dirname(file));
  const fixed = settingsOf(source, ['set'], Object.entries(written.set ?? {}));
  const choices = factors.reduce<Factor['levels'][]>(
    (heads, { levels }) => heads.flatMap((head) => levels.map((level) => [...head, level])),
    [[]],
  );
  function factorAt(key: 'x' | 'series'): Factor | undefined {
    const [typed, names] = [written.report?.[key], factors.map(({ name }) => name)];
    const factor = factors.find(({ name }) => name === findName(typed ?? '', names));
    if (typed && !factor) throw complain(source, ['report', key], unknownName('varied key', typed, names));
    return factor;
  }
  const report = { x: factorAt('x'), series: factorAt('series'), metrics: written.report?.metrics };
  if (report.x && report.x === report.series) throw complain(source, ['report', 'series'], 'must differ from `x`');
  const name = stemOf(file);
  return {
    registry,
    name,
    title: written.title ?? name,
    constants: [
      ...(typeof written.scenario === 'string' ? [['scenario', basename(written.scenario)] as const] : []),
      ...fixed.map(({ steps, source }) => [steps.join('.'), labelOf(source.value)] as const),
    ],
    factors,
    combinations: choices.map((levels) => ({
      labels: new Map(levels.map(({ label }, index) => [(factors[index] as Factor).name, label])),
      probes: written.probes ?? [],
      plan: (seed, note) =>
        planWith(scenario, registry, [...fixed, ...levels.flatMap(({ settings }) => settings)], seed, note),
    })),
    seeds,
    report,
  };
}

/** Such as `defense spaodv, radio.loss 10%`. */
export function describeLabels(labels: Iterable<readonly [string, string]>): string {
  return printable([...labels].map((pair) => pair.join(' ')).join(', '));
}

function scenarioOf(source: Source, { scenario }: WrittenExperiment, folder: string): Source {
  if (typeof scenario !== 'string') return partOf(source, ['scenario'], scenario);
  const beside = isAbsolute(scenario) ? scenario : join(folder, scenario);
  if (isFile(beside)) return readScenarioFile(beside);
  try {
    return readScenarioFile(findFile(scenario, 'scenario', beside));
  } catch (error) {
    throw error instanceof BadInput ? complain(source, ['scenario'], error.message) : error;
  }
}

function settingsOf(source: Source, parent: KeyPath, entries: readonly [string, unknown][]): ScenarioSetting[] {
  const settings = entries.map(([key, value]) => settingOf(key, partOf(source, [...parent, key], value)));
  const twice = firstRepeat(settings, pathOf);
  if (twice) throw complain(twice.source, twice.steps, 'given twice');
  return settings;
}

function factorsOf(source: Source, { vary = {}, cases }: WrittenExperiment): Factor[] {
  const entries = Object.entries(vary);
  if (entries.length > MAX_FACTORS)
    throw complain(source, ['vary'], `${entries.length} keys; the limit is ${MAX_FACTORS}`);
  const varied = settingsOf(source, ['vary'], entries);
  const factors = varied.map(({ steps, source: list }): Factor => {
    if (!Array.isArray(list.value) || list.value.length === 0)
      throw complain(
        list,
        steps,
        'expected a list of values in brackets, such as [1, 2]; a single one goes under `set`',
      );
    const levels = list.value.map((value, index) => ({
      label: labelOf(value),
      settings: [{ steps, source: partOf(list, [index], value) }],
    }));
    const twice = firstRepeat(levels, ({ label }) => label);
    if (twice) throw complain(list, steps, `${quote(twice.label)} is given twice`);
    return { name: steps.join('.'), levels };
  });
  if (!cases) return factors;
  const levels = cases.map((entry, index) => {
    const key = findName('label', Object.keys(entry)) ?? 'label';
    const where = partOf(source, ['cases', index], { label: entry[key] });
    const others = Object.entries(entry).filter(([other]) => other !== key);
    const settings = settingsOf(source, ['cases', index], others);
    const twice = firstRepeat([...varied, ...settings], pathOf);
    if (twice) throw complain(twice.source, twice.steps, 'it is under `vary` too; keep one');
    return { label: labelOf(check(where, object({ label: text })).label), settings, where };
  });
  const twice = firstRepeat(levels, ({ label }) => label);
  if (twice) throw complain(twice.where, [], `there is already a case ${quote(twice.label)}`);
  return [{ name: CASE, levels }, ...factors];
}

function pathOf({ steps }: ScenarioSetting): string {
  return fold(steps.join('.'));
}

/** The first item whose key an earlier item has too. */
function firstRepeat<T>(items: readonly T[], keyOf: (item: T) => string): T | undefined {
  const seen = new Set<string>();
  for (const item of items) {
    if (seen.has(keyOf(item))) return item;
    seen.add(keyOf(item));
  }
  return undefined;
}

/** As it was written; a mapping as in `srd:environment=small`. */
function labelOf(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(labelOf).join(', ')}]`;
  if (!isMapping(value))
    return String(value ?? 'default')
      .trim()
      .normalize('NFC');
  const pairs = Object.entries(value).map(([key, inner]) =>
    fold(key) === 'name' ? labelOf(inner) : `${key.trim()}=${labelOf(inner)}`,
  );
  return pairs.join(':');
}
