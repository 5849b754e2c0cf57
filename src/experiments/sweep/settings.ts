/** Changes a scenario by dotted paths, such that an error points to the line that made the change. */
import { resolve as absolute, dirname } from 'node:path';
import { quote } from '../../base/errors.ts';
import { findName, fold, unknownName } from '../../base/input/names.ts';
import { isMapping, object, optional, whole } from '../../base/input/schema.ts';
import { check, complain, type KeyPath, type Source } from '../../base/input/source.ts';
import { attackChoice } from '../../runtime/node/choices.ts';
import { perRegistry, type Registry } from '../../runtime/plugins/registry.ts';
import { MAX_FLOWS, type Note } from '../../testbed/scenario/network.ts';
import type { Plan } from '../../testbed/scenario/plan.ts';
import { resolve } from '../../testbed/scenario/resolve.ts';
import { amount } from '../../testbed/scenario/schema.ts';

const MAX_STEPS = 16;
/** The key that a bare value stands for, as in `flows: 20`. Everywhere else it is `name`. */
const SHORT_FOR = new Map([
  ['flows', 'count'],
  ['attackers', 'count'],
  ['topology', 'file'],
  ['movement', 'file'],
  ['traffic', 'file'],
]);
/** The spellings that a scenario allows for the keys `file` and `count`. */
const FILES = ['file', 'name', 'path'];
const COUNTS = ['count', 'share', 'random'];

export interface ScenarioSetting {
  /** Such as `['radio', 'loss']`. */
  readonly steps: readonly string[];
  /** The value, and where it was written. */
  readonly source: Source;
}

/** The settings that act as the flags of the same names do. */
const flagsSchema = perRegistry((registry) =>
  object(optional({ attack: attackChoice(registry), attackers: amount, flows: whole(0, MAX_FLOWS) })),
);

export function partOf(source: Source, path: KeyPath, value: unknown): Source {
  return { ...source, value, locate: (rest) => source.locate([...path, ...rest]) };
}

export function settingOf(key: string, source: Source): ScenarioSetting {
  const steps = key
    .replace(/\[(\d+|\*)\]/g, '.$1')
    .split('.')
    .map((step) => step.trim().normalize('NFC'));
  if (steps.includes('') || steps.length > MAX_STEPS)
    throw complain(source, [], `${quote(key)} is no path such as radio.loss`);
  if (fold(key) === 'seed') throw complain(source, [], 'give the seeds under `seeds`');
  return { steps, source };
}

/** A setting inside another is made after it, so `defense.environment` adds to whichever `defense` is set. */
export function planWith(
  scenario: Source,
  registry: Registry,
  settings: readonly ScenarioSetting[],
  seed: number,
  note?: Note,
): Plan {
  const ordered = settings
    .toSorted((a, b) => a.steps.length - b.steps.length)
    .map((setting) => withFileFound(asCount(setting, scenario)));
  const isFlag = (setting: ScenarioSetting) =>
    keyOf(setting) === 'attack' ||
    (isAmount(setting) && !settings.some((other) => keyOf(other) === keyOf(setting) && other.steps.length > 1));
  const overrides = check(ordered.filter(isFlag).reduce(change, { ...scenario, value: {} }), flagsSchema(registry));
  const changed = ordered.filter((setting) => !isFlag(setting)).reduce(change, scenario);
  return resolve(changed, registry, { ...overrides, seed }, note);
}

function keyOf({ steps: [first = ''] }: ScenarioSetting): string {
  return fold(first);
}

/** Such as `flows: 20` or `attackers: 10%`. */
function isAmount(setting: ScenarioSetting): boolean {
  const { steps, source } = setting;
  return SHORT_FOR.get(keyOf(setting)) === 'count' && steps.length === 1 && typeof source.value !== 'object';
}

/** Where the scenario says what its random flows or attackers are like, an amount changes only their number. */
function asCount(setting: ScenarioSetting, { value }: Source): ScenarioSetting {
  if (!isAmount(setting) || !isMapping(value)) return setting;
  const written = value[findName(keyOf(setting), Object.keys(value)) ?? ''];
  if (!isMapping(written)) return setting;
  const count = Object.keys(written).find((key) => COUNTS.includes(fold(key))) ?? 'count';
  return { ...setting, steps: [...setting.steps, count] };
}

/** A file is relative to the experiment that names it, wherever the scenario lies. */
function withFileFound(setting: ScenarioSetting): ScenarioSetting {
  const { steps, source } = setting;
  if (SHORT_FOR.get(keyOf(setting)) !== 'file') return setting;
  function found(value: unknown, key = 'file'): unknown {
    if (!FILES.includes(fold(key))) return value;
    if (typeof value === 'string' && value.trim()) return absolute(dirname(source.file ?? '.'), value.trim());
    if (!isMapping(value)) return value;
    return Object.fromEntries(Object.entries(value).map(([inner, part]) => [inner, found(part, inner)]));
  }
  return { steps, source: { ...source, value: found(source.value, steps[1]) } };
}

function change(scenario: Source, { steps, source }: ScenarioSetting): Source {
  /** The places that were set, and those that had to be made on the way to them. */
  const [set, made] = [new Set<string>(), new Set<string>()];
  const nameOf = (path: KeyPath) => JSON.stringify(path.map((step) => fold(String(step))));

  function put(node: unknown, path: KeyPath): unknown {
    const step = steps[path.length];
    if (step === undefined) {
      set.add(nameOf(path));
      return source.value;
    }
    if (Array.isArray(node)) {
      const picked = pick(node, step, (cause) => complain(source, path, cause));
      return node.map((item, index) => (picked(index) ? put(item, [...path, index]) : item));
    }
    if (!isMapping(node)) made.add(nameOf(path));
    const short = (path.length === 1 && SHORT_FOR.get(fold(String(path[0])))) || 'name';
    const mapping = isMapping(node) ? node : (node ?? '') === '' ? {} : { [short]: node };
    const key = findName(step, Object.keys(mapping)) ?? step;
    return { ...mapping, [key]: put(Object.hasOwn(mapping, key) ? mapping[key] : undefined, [...path, key]) };
  }

  const value = put(scenario.value, []);
  function locate(path: KeyPath): string {
    const start = path.slice(0, steps.length);
    if (set.has(nameOf(start))) return source.locate(path.slice(steps.length));
    return start.some((_, end) => made.has(nameOf(start.slice(0, end + 1))))
      ? source.locate([])
      : scenario.locate(path);
  }
  return { ...scenario, value, locate };
}

/** The entries of a list go by their name, by their number from 0, or all together as `*`. */
function pick(list: readonly unknown[], step: string, refuse: (cause: string) => Error): (index: number) => boolean {
  if (step === '*') return () => true;
  const names = list.map((item) => (isMapping(item) ? item[findName('name', Object.keys(item)) ?? 'name'] : item));
  const named = names.findIndex((name) => typeof name === 'string' && name.trim().normalize('NFC') === step);
  const picked = named < 0 && /^\d+$/.test(step) ? Number(step) : named;
  if (picked >= 0 && picked < list.length) return (index) => index === picked;
  const known = names.filter((name) => typeof name === 'string');
  throw refuse(
    known.length > 0
      ? unknownName('name', step, known)
      : `${quote(step)} is no entry of this list of ${list.length}; give a number from 0, or * for all`,
  );
}
