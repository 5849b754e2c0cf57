/** Declares command-line flags, and checks their values. */
import type { z } from 'zod';
import { check, labelled } from './source.ts';

export type Flags = Readonly<Record<string, unknown>>;

/** A flag with a value. Values stay text until a schema reads them. */
export function valued(describe: string) {
  return { type: 'string', requiresArg: true, describe } as const;
}

export function flag<T>(flags: Flags, name: string, schema: z.ZodType<T>): T | undefined {
  return flags[name] === undefined ? undefined : check(labelled(`--${name}`, flags[name]), schema);
}
