/** `meshward compose`: prints a Compose file for a scenario. */
import { existsSync, statSync } from 'node:fs';
import { posix, relative, resolve, sep } from 'node:path';
import { BadInput } from '../base/errors.ts';
import { packageFile } from '../base/package-file.ts';
import { loadRegistry, PLUGIN_FLAG } from '../runtime/plugins/flag.ts';
import type { Registry } from '../runtime/plugins/registry.ts';
import { sourcesOf } from '../runtime/plugins/sources.ts';
import type { Command } from '../runtime/usage/command.ts';
import { type ComposeSetup, composeFile } from '../testbed/compose/compose-file.ts';
import { filesOf } from '../testbed/scenario/files.ts';
import { composePlanFrom, findScenario, OPEN_NETWORK, readScenario, SCENARIO_FLAGS } from '../testbed/scenario/load.ts';
import { say } from './progress.ts';

const READABLE_BY_ALL = 0o004;

/** In a container, root lacks the capability to read every file. A missing file is reported when it is read. */
function mountable(file: string): string {
  const stats = existsSync(file) ? statSync(file) : undefined;
  if (stats && !stats.isFile()) throw new BadInput(`${file}: only a regular file can be mounted in a container`);
  if (stats && stats.uid !== 0 && !(stats.mode & READABLE_BY_ALL))
    say(`${file}: only its owner can read it; if a container cannot, use \`chmod a+r\`.`);
  return resolve(file);
}

const below = (folder: string, file: string): string => [folder, ...resolve(file).split(sep).slice(1)].join('/');

/** The package's own scenarios are in the image. A user's is mounted, and each file that it names where that name leads. */
function scenarioMounts(file: string, registry: Registry): { path: string; mounts: ComposeSetup['mounts'] } {
  const target = below('/scenario', file);
  const sources = new Map([[target, mountable(file)]]);
  for (const { name, path } of filesOf(readScenario(file), registry))
    sources.set(posix.resolve(posix.dirname(target), name), mountable(path));
  return { path: target, mounts: [...sources].map(([target, source]) => ({ source, target })) };
}

/** Each plug-in is mounted with the files that it imports. */
function pluginMounts({ files }: Registry): ComposeSetup['plugins'] {
  const sources = new Set(files.flatMap(({ path }) => [...sourcesOf(path).keys()]));
  return {
    paths: files.map(({ path }) => below('/plugin', path)),
    mounts: [...sources].map((file) => ({ source: mountable(file), target: below('/plugin', file) })),
  };
}

export const compose: Command = {
  name: 'compose',
  describe: 'Print a compose.yaml that runs a scenario with a container for each node',
  positionals: { '[scenario]': 'A file, or a ready scenario; without one, a network that runs until stopped' },
  flags: { ...SCENARIO_FLAGS, ...PLUGIN_FLAG },
  examples: { 'meshward compose my.yaml > my.compose.yaml': 'A container for each of my nodes' },
  async handler(flags) {
    const registry = await loadRegistry(flags);
    const root = resolve(packageFile('.'));
    const given = flags.scenario === undefined ? undefined : String(flags.scenario);
    const file = given === undefined ? packageFile(OPEN_NETWORK) : findScenario(given);
    const { path, mounts } =
      file === given ? scenarioMounts(file, registry) : { path: relative(root, file).replaceAll(sep, '/'), mounts: [] };
    const overrides = Object.keys(SCENARIO_FLAGS).flatMap((name) =>
      flags[name] === undefined ? [] : [`--${name}=${flags[name]}`],
    );
    const context = given === undefined && process.cwd() === root ? '.' : root;
    process.stdout.write(
      composeFile(composePlanFrom(file, flags, registry), {
        context,
        words: [path, ...overrides],
        mounts,
        plugins: pluginMounts(registry),
      }),
    );
  },
};
