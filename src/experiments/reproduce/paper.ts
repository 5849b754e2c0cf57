/** A paper: its experiments, and the figures and claims that are drawn from them. */
import { readDocument } from '../../base/input/document.ts';
import { unknownName } from '../../base/input/names.ts';
import { isMapping } from '../../base/input/schema.ts';
import { check, complain, type KeyPath, type Source } from '../../base/input/source.ts';
import { findFile, stemOf } from '../../base/package-file.ts';
import type { Registry } from '../../runtime/plugins/registry.ts';
import { type Experiment, experimentFrom } from '../sweep/experiment.ts';
import { partOf } from '../sweep/settings.ts';
import { TIME } from './figures.ts';
import { type Figure, paperSchema, quickSchema, type Where, type WrittenPaper } from './schema.ts';

export interface RunSize {
  readonly quick?: boolean;
  /** These two replace the seeds and the duration of every experiment. */
  readonly seeds?: readonly number[];
  readonly durationMs?: number;
}

export interface Paper extends Omit<WrittenPaper, 'experiments'> {
  /** The file's name, without its ending. */
  readonly name: string;
  readonly quick: boolean;
  /** How this run differs from the file's, for titles: ` (quick run)`. */
  readonly remark: string;
  readonly experiments: ReadonlyMap<string, Experiment>;
}

/** From a file, or the name of a ready paper. */
export function readPaper(name: string, registry: Registry, { quick = false, seeds, durationMs }: RunSize = {}): Paper {
  const file = findFile(name, 'paper');
  const source = readDocument(file);
  const written = check(source, paperSchema);
  const duration = durationMs === undefined ? undefined : `${durationMs / 1000}s`;
  const remark = `${quick ? ' (quick run)' : ''}${duration ? ` (runs of ${duration})` : ''}`;
  const experimentsOf = (small: boolean) =>
    new Map(
      Object.entries(written.experiments).map(([key, value]) => {
        const part = partOf(source, ['experiments', key], value);
        return [key, experimentFrom(sized(part, value, small, duration), file, registry, seeds)];
      }),
    );
  checkReferences(source, written, experimentsOf(false));
  return { ...written, name: stemOf(file), quick, remark, experiments: experimentsOf(quick) };
}

/** The keys under `quick` replace the experiment's own, one by one. */
function sized(
  source: Source,
  { quick = {}, ...full }: Record<string, unknown>,
  small: boolean,
  duration?: string,
): Source {
  const { set, vary, seeds = full.seeds } = check(partOf(source, ['quick'], quick), quickSchema);
  const over = (own: unknown, changes = {}) => ({ ...(isMapping(own) ? own : {}), ...changes });
  const value = small ? { ...full, set: over(full.set, set), vary: over(full.vary, vary), seeds } : full;
  return { ...source, value: duration ? { ...value, set: over(value.set, { duration }) } : value };
}

/** A misspelt label would select no run, and so make a claim look untestable. */
function checkReferences(source: Source, { figures, claims }: WrittenPaper, experiments: Paper['experiments']): void {
  function known(path: KeyPath, what: string, name: string, names: readonly string[]): void {
    if (!names.includes(name)) throw complain(source, path, unknownName(what, name, names));
  }
  function factorsAt(path: KeyPath, name: string, used: Record<string, string | Where | undefined>) {
    known([...path, 'experiment'], 'experiment', name, [...experiments.keys()]);
    const { factors } = experiments.get(name) as Experiment;
    const labels = new Map(factors.map(({ name, levels }) => [name, levels.map(({ label }) => label)]));
    for (const [key, use = {}] of Object.entries(used)) {
      for (const [factor, taken] of Object.entries(typeof use === 'string' ? { [use]: [] } : use)) {
        known([...path, key], 'varied key', factor, [...labels.keys()]);
        for (const label of taken) known([...path, key, factor], 'value', label, labels.get(factor) ?? []);
      }
    }
    return (factor: string | undefined) => labels.get(factor ?? '');
  }
  function checkFigure(path: KeyPath, { experiment, x, series, panels, where, measure, published = {} }: Figure): void {
    const labelsOf = factorsAt(path, experiment, { x: x === TIME ? undefined : x, series, panels, where });
    if (labelsOf(x)?.some((label) => Number.isNaN(Number.parseFloat(label))))
      throw complain(source, [...path, 'x'], 'its values must be numbers');
    if (series && measure.length > 1) throw complain(source, [...path, 'series'], 'give it, or several measures');
    for (const [panel, lines] of Object.entries(published)) {
      const place = [...path, 'published', panel];
      known(place, 'panel', panel, labelsOf(panels) ?? ['all']);
      for (const line of Object.keys(lines)) known([...place, line], 'series', line, labelsOf(series) ?? measure);
    }
  }
  for (const [name, figure] of Object.entries(figures)) checkFigure(['figures', name], figure);
  for (const [index, claim] of claims.entries()) {
    if ('untestable' in claim) continue;
    const { experiment, where, minus, over, each } = claim;
    factorsAt(['claims', index], experiment, { where, minus, over, each });
  }
}
