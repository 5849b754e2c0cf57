/** A paper's file, as it is written. docs/reproduction.md describes each key. */
import { z } from 'zod';
import {
  byShape,
  choice,
  formatVersion,
  isMapping,
  listOf,
  object,
  oneOrMore,
  optional,
  parseNumber,
  scalar,
  text,
} from '../../base/input/schema.ts';
import { settings } from '../sweep/schema.ts';
import { MEASURE_NAMES } from './measures.ts';

const MAX_ENTRIES = 100;

function mappingOf<T extends z.ZodType>(item: T) {
  return settings
    .refine((input) => Object.keys(input).length <= MAX_ENTRIES, `the limit is ${MAX_ENTRIES} entries`)
    .pipe(z.record(z.string(), item) as z.ZodType<Record<string, z.output<T>>, Record<string, unknown>>);
}

function atLeastOne<T extends z.ZodType>(item: T) {
  return oneOrMore(item, MAX_ENTRIES).refine((items) => items.length > 0, 'name at least one');
}

/** A mapping whose keys become the names of files or folders. */
function byName<T extends z.ZodType>(item: T) {
  return mappingOf(item).superRefine((entries, context) => {
    for (const key of Object.keys(entries).filter((name) => !/^[a-z\d][a-z\d-]{0,39}$/.test(name)))
      context.addIssue({ code: 'custom', message: 'a name is up to 40 small letters, digits and -', path: [key] });
  });
}

const number = scalar('a number', parseNumber);
const measure = choice(MEASURE_NAMES, 'measure');
const where = mappingOf(atLeastOne(text));
/** One number stands for the mean over x. */
const published = byShape((input) => (isMapping(input) ? mappingOf(number) : number));

const figure = object({
  title: text,
  experiment: text,
  measure: atLeastOne(measure),
  x: text,
  xLabel: text,
  ...optional({
    where,
    series: text,
    panels: text,
    caption: text,
    published: mappingOf(mappingOf(published)),
    note: text,
  }),
});

const bounds = object(optional({ above: number, atLeast: number, atMost: number, below: number })).refine(
  (given) => Object.keys(given).length > 0,
  'give at least one of above, atLeast, atMost and below',
);

const tested = object({
  says: text,
  experiment: text,
  measure,
  expect: bounds,
  ...optional({ where, minus: where, over: where, each: text, finding: text }),
}).refine(({ minus, over }) => !(minus && over), 'give `minus` or `over`, not both');

const untestable = object({ says: text, untestable: text });

export const paperSchema = object({
  title: text,
  citation: text,
  given: mappingOf(text),
  assumed: listOf(object({ what: text, why: text }), MAX_ENTRIES),
  experiments: byName(settings).refine((all) => Object.keys(all).length > 0, 'name at least one'),
  figures: byName(figure),
  claims: listOf(
    byShape((input) => (isMapping(input) && 'untestable' in input ? untestable : tested)),
    MAX_ENTRIES,
  ),
  ...optional({ version: formatVersion(1) }),
});

export const quickSchema = object(optional({ set: settings, vary: settings, seeds: z.unknown() }));

export type WrittenPaper = z.output<typeof paperSchema>;
export type Figure = z.output<typeof figure>;
export type TestedClaim = z.output<typeof tested>;
export type PaperClaim = WrittenPaper['claims'][number];
export type Bounds = z.output<typeof bounds>;
/** For some factors, the labels to take. */
export type Where = z.output<typeof where>;
