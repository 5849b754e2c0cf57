/**
 * Node.js asks this module where an import leads. In a user's files, wherever they lie, `meshward` is the library of the
 * running program, and `zod` the version that it depends on. It may run in a thread of its own.
 */
import type { ResolveFnOutput, ResolveHookContext } from 'node:module';

const LIBRARY = new URL('../../library/main.js', import.meta.url).href;

/** The types are those of Node.js 20, which has no TypeScript. */
const FORMATS = { js: 'module', ts: 'module-typescript' } as object as Record<string, ResolveFnOutput['format']>;

type Resolved = ResolveFnOutput | Promise<ResolveFnOutput>;

/** A user's files are ES modules, whatever a package.json above them says. */
function asModule(resolved: ResolveFnOutput): ResolveFnOutput {
  const extension = /^file:.*\.([jt]s)$/.exec(resolved.url)?.[1];
  return extension && !resolved.url.includes('/node_modules/') ? { ...resolved, format: FORMATS[extension] } : resolved;
}

export function resolve(
  specifier: string,
  context: ResolveHookContext,
  next: (specifier: string, context: ResolveHookContext) => Resolved,
): Resolved {
  if (specifier === 'meshward') return next(LIBRARY, context);
  if (specifier === 'zod' && !context.parentURL?.includes('/node_modules/'))
    return next(specifier, { ...context, parentURL: LIBRARY });
  const resolved = next(specifier, context);
  if (!/^(\.\.?\/|file:)/.test(specifier) || !context.conditions.includes('import')) return resolved;
  return resolved instanceof Promise ? resolved.then(asModule) : asModule(resolved);
}
