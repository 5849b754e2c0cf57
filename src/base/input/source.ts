/** Input that knows where each of its parts came from, so that an error can point there. */
import type { z } from 'zod';
import { BadInput, printable } from '../errors.ts';
import type { TextFile } from './text-file.ts';

export type KeyPath = readonly PropertyKey[];

export interface Source {
  readonly value: unknown;
  /** Such as `line.yaml:12`. */
  locate(path: KeyPath): string;
  /** The files that it names are relative to this one, or else to the working folder. */
  readonly file?: string;
  /** A file that it names and that is read already, since a pipe can be read only once. */
  readonly opened?: TextFile;
}

const MAX_ERRORS_SHOWN = 5;

/** A source without line numbers, such as a flag's value. Errors start with the label. */
export function labelled(label: string, value: unknown): Source {
  return { value, locate: () => label };
}

export function complain(source: Source, path: KeyPath, cause: string): BadInput {
  const steps = path.map((step) =>
    typeof step === 'number' ? `[${step}]` : `.${printable(String(step).slice(0, 60))}`,
  );
  return new BadInput([source.locate(path), steps.join('').replace(/^\./, ''), cause].filter(Boolean).join(': '));
}

export function check<T>(source: Source, schema: z.ZodType<T>): T {
  const { data, error } = schema.safeParse(source.value);
  if (!error) return data as T;
  const lines = error.issues
    .slice(0, MAX_ERRORS_SHOWN)
    .map(({ path, message }) => complain(source, path, message).message);
  const more = error.issues.length - lines.length;
  throw new BadInput([...lines, ...(more > 0 ? [`and ${more} more`] : [])].join('\n'));
}
