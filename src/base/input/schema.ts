/** Building blocks for zod schemas that take what people type, and explain what they refuse. */
import { z } from 'zod';
import { type Address, isUnicast, parseAddress } from '../address.ts';
import { quote } from '../errors.ts';
import { findName, unknownName } from './names.ts';

/** A value that cannot be read, and why. */
export class Invalid {
  constructor(readonly message: string) {}
}

export function expected(what: string, got: unknown): Invalid {
  const found = Array.isArray(got) ? 'a list' : isMapping(got) ? 'a mapping' : quote(got);
  return new Invalid(
    got === undefined || got === null || got === '' ? `missing: expected ${what}` : `expected ${what}, not ${found}`,
  );
}

/** A schema from a function that returns the value, or why the input is invalid. */
export function readWith<T>(read: (input: unknown) => T | Invalid) {
  return z.unknown().transform((input, context): T => {
    const value = read(input);
    if (!(value instanceof Invalid)) return value;
    context.addIssue({ code: 'custom', message: value.message });
    return z.NEVER;
  });
}

/** A schema for one word or number. `read` gets it as trimmed text, and returns nothing if it is not `what`. */
export function scalar<T>(what: string, read: (text: string) => T | Invalid | undefined) {
  return readWith<T>((input) => {
    const simple = ['string', 'number', 'boolean'].includes(typeof input) && input !== '';
    return (simple ? read(String(input).trim()) : undefined) ?? expected(what, input);
  });
}

export const NUMBER = /[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?/;
const ONLY_NUMBER = new RegExp(`^${NUMBER.source}$`);

export function parseNumber(text: string): number | undefined {
  return text.length < 64 && ONLY_NUMBER.test(text) && Number.isFinite(Number(text)) ? Number(text) : undefined;
}

export function whole(min: number, max: number) {
  return scalar(`a whole number from ${min} to ${max}`, (text) => {
    const value = parseNumber(text);
    return value !== undefined && Number.isInteger(value) && value >= min && value <= max ? value : undefined;
  });
}

export const truth = scalar('true or false', (text) =>
  /^(true|yes|on)$/i.test(text) ? true : /^(false|no|off)$/i.test(text) ? false : undefined,
);

export const text = scalar('some text', (value) => value || undefined);

export const address = scalar('an IPv4 address such as 10.77.0.1', (value): Address | undefined => {
  const parsed = parseAddress(value);
  return parsed !== undefined && isUnicast(parsed) ? parsed : undefined;
});

export function choice<const T extends string>(names: readonly T[], what = 'value') {
  return scalar(
    `one of ${names.join(', ')}`,
    (value) => findName(value, names) ?? new Invalid(unknownName(what, value, names)),
  );
}

/** The `version` of a file that this release can read. */
export function formatVersion(current: number) {
  return scalar(`version ${current}`, (value) => {
    const version = parseNumber(value) ?? 0;
    if (version > current) return new Invalid(`version ${value} is newer than this Meshward, which reads ${current}`);
    return version === current ? version : undefined;
  });
}

export function isMapping(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function listOf<T extends z.ZodType>(item: T, max: number) {
  const bounded = z.unknown().superRefine((input, context) => {
    if (!Array.isArray(input)) context.addIssue({ code: 'custom', message: expected('a list', input).message });
    else if (input.length > max)
      context.addIssue({ code: 'custom', message: `${input.length} entries; the limit is ${max}` });
  });
  return z.preprocess((input) => (input === '' ? [] : input), bounded).pipe(z.array(item) as z.ZodType<z.output<T>[]>);
}

export function pairOf<T extends z.ZodType>(item: T, example: string) {
  return z
    .unknown()
    .refine((input) => Array.isArray(input) && input.length === 2, `expected two values, such as ${example}`)
    .pipe(z.tuple([item, item]) as z.ZodType<[z.output<T>, z.output<T>]>);
}

/** Runs a schema on a part of the input, which lies at `prefix`. */
export function parsePart<T>(
  schema: z.ZodType<T>,
  part: unknown,
  context: z.RefinementCtx,
  ...prefix: string[]
): T | undefined {
  const { data, error } = schema.safeParse(part);
  for (const { message, path } of error?.issues ?? [])
    context.addIssue({ code: 'custom', message, path: [...prefix, ...path] });
  return data;
}

/** Picks the schema by the look of the input. A union would report the faults of every choice. */
export function byShape<S extends z.ZodType>(pick: (input: unknown) => S) {
  return z.unknown().transform((input, context) => parsePart(pick(input), input, context) as z.output<S>);
}

/** A list, or a single item, which is read as a list of one. */
export function oneOrMore<T extends z.ZodType>(item: T, max: number) {
  const [many, one] = [listOf(item, max), item.transform((value) => [value])];
  return byShape((input) => (Array.isArray(input) ? many : one) as z.ZodType<z.output<T>[]>);
}

/** A mapping whose keys have other spellings. Anything but a mapping stands for `{ [main]: … }`. */
export function withAliases<S extends z.ZodType>(main: string, aliases: Record<string, string[]>, schema: S) {
  return z.preprocess((input, context) => {
    if (!isMapping(input)) return { [main]: input };
    const tidy = new Map<string, unknown>();
    for (const [typed, value] of Object.entries(input)) {
      const key = Object.entries(aliases).find(([own, others]) => findName(typed, [own, ...others]))?.[0] ?? typed;
      if (tidy.has(key)) context.addIssue({ code: 'custom', message: `\`${key}\` is given twice`, path: [typed] });
      tidy.set(key, value);
    }
    return Object.fromEntries(tidy);
  }, schema);
}

const shapes = new WeakMap<z.ZodType, z.ZodRawShape>();

/** A mapping with these keys and no others, in any letter case. A key whose value is null counts as absent. */
export function object<S extends z.ZodRawShape>(shape: S): z.ZodType<z.output<z.ZodObject<S>>> {
  const keys = Object.keys(shape);
  const schema = z.preprocess((input, context) => {
    const refuse = (message: string, ...path: string[]) => context.addIssue({ code: 'custom', message, path });
    const tidy: Record<string, unknown> = Object.fromEntries(keys.map((key) => [key, undefined]));
    if (!isMapping(input)) refuse(expected(`a mapping with keys such as ${keys[0] ?? 'none'}`, input).message);
    for (const [typed, value] of isMapping(input) ? Object.entries(input) : []) {
      const key = findName(typed, keys);
      if (key === undefined) refuse(unknownName('key', typed, keys), typed);
      else if (tidy[key] !== undefined) refuse('given twice', typed);
      else tidy[key] = value ?? undefined;
    }
    return tidy;
  }, z.object(shape));
  const compact = schema.transform((value) =>
    Object.fromEntries(Object.entries(value).filter(([, v]) => v !== undefined)),
  );
  shapes.set(compact, shape);
  return compact as z.ZodType as z.ZodType<z.output<z.ZodObject<S>>>;
}

/** The same keys, each of which may be left out. */
export function optional<S extends Record<string, z.ZodType>>(shape: S): { [K in keyof S]: z.ZodOptional<S[K]> } {
  return Object.fromEntries(Object.entries(shape).map(([key, schema]) => [key, schema.optional()])) as never;
}

/** The keys of a schema made by `object`, each with what its `describe` says. */
export function describeKeys(schema: z.ZodType): [key: string, about: string][] {
  return Object.entries(shapes.get(schema) ?? {}).map(([key, value]) => [key, (value as z.ZodType).description ?? '']);
}
