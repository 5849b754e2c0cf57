/** Loads users' files of defenses and attacks. Only a flag or the daemon's own config may name one. */
import { spawnSync } from 'node:child_process';
import { Console } from 'node:console';
import { accessSync, constants, realpathSync, statSync } from 'node:fs';
import modules from 'node:module';
import { pathToFileURL } from 'node:url';
import { BadInput, causeOf, codeOf } from '../../base/errors.ts';
import { packageFile } from '../../base/package-file.ts';
import { isDefinition } from './definition.ts';
import { withLocation } from './error-location.ts';
import { libraryRegistry } from './library-registry.ts';
import { register } from './register.ts';
import type { Registry } from './registry.ts';
import { codeDigest, sourcesOf } from './sources.ts';

const RESOLVER = pathToFileURL(packageFile('dist/src/runtime/plugins/import-resolver.js')).href;
/** An error may arise deep in the router, far from the plug-in's line that led to it. */
const STACK_FRAMES = 40;

/** Module hooks belong to the whole process, and are installed once. */
let prepared: Promise<void> | undefined;

async function prepare(): Promise<void> {
  // From Node.js 22.15 on, the resolver needs no thread of its own.
  const { registerHooks } = modules as { registerHooks?(hooks: object): void };
  if (registerHooks) registerHooks(await import(RESOLVER));
  else modules.register(RESOLVER);
  Error.stackTraceLimit = STACK_FRAMES;
  // Standard output carries results, or a daemon's answers to its lab.
  globalThis.console = new Console(process.stderr);
}

function realFile(name: string): string {
  try {
    accessSync(name, constants.R_OK);
    if (!statSync(name).isFile()) throw new Error('it is not a plain file');
  } catch (error) {
    throw new BadInput(`cannot read it: ${causeOf(error)}`);
  }
  const file = realpathSync(name);
  if (!/\.m?[jt]s$/.test(file))
    throw new BadInput('a plug-in is an ES module, whose name ends in .js, .mjs, .ts or .mts');
  return file;
}

/** Node.js gives the line of a module's syntax error only when it exits with it, so a child process checks. */
function syntaxFault(file: string): string | undefined {
  for (const [path, input] of sourcesOf(file)) {
    if (!/\.m?js$/.test(path)) continue;
    const { stderr } = spawnSync(process.execPath, ['--input-type=module', '--check'], { input, encoding: 'utf8' });
    const [, line, cause] = /^\[stdin\]:(\d+)$[\s\S]*^(SyntaxError: .*)/m.exec(stderr ?? '') ?? [];
    if (line) return `${cause}\n  at ${path}:${line}`;
  }
  return undefined;
}

async function exportsOf(file: string): Promise<unknown[]> {
  const typed = [...sourcesOf(file).keys()].some((path) => /\.m?ts$/.test(path));
  if (typed && !(process.features as { typescript?: unknown }).typescript) {
    throw new BadInput(
      `Node.js ${process.versions.node} cannot load TypeScript; use 22.18 or later, or compile the plug-in to JavaScript`,
    );
  }
  prepared ??= prepare();
  await prepared;
  try {
    return Object.values(await import(pathToFileURL(file).href)).flat();
  } catch (error) {
    if (codeOf(error) === 'ERR_MODULE_NOT_FOUND') throw new BadInput(causeOf(error));
    throw new BadInput((error instanceof SyntaxError && syntaxFault(file)) || withLocation(error));
  }
}

async function load(registry: Registry, name: string): Promise<void> {
  const file = realFile(name);
  if (registry.files.some(({ path }) => path === file)) return;
  const digest = codeDigest(file);
  const definitions = (await exportsOf(file)).filter(isDefinition);
  if (definitions.length === 0)
    throw new BadInput('it exports no plug-in; write `export default defineDefense({ … })`, or defineAttack');
  for (const definition of definitions) register(registry, definition);
  registry.files.push({ path: file, digest, definitions });
}

export async function loadPlugins(names: readonly unknown[]): Promise<Registry> {
  for (const name of names) {
    if (typeof name !== 'string' || name === '') throw new BadInput('--plugin needs a file');
    await load(libraryRegistry, name).catch((error) => {
      throw error instanceof BadInput ? new BadInput(`${name}: ${error.message}`) : error;
    });
  }
  return libraryRegistry;
}
