#!/usr/bin/env node
import { setFlagsFromString } from 'node:v8';
import { commandLine } from '../input/command-line.ts';
import { codeOf, reportFatal } from '../input/errors.ts';
/** meshward: runs, attacks and defends test networks. */
import { loadFlaggedPlugins } from '../plugins/flag.ts';
import type { Command } from './command.ts';

const COMMANDS = new Map<string | undefined, () => Promise<Command>>([
  ['run', async () => (await import('./run.ts')).run],
  ['sim', async () => (await import('./sim.ts')).sim],
  ['sweep', async () => (await import('./sweep.ts')).sweep],
  ['merge', async () => (await import('./merge.ts')).merge],
  ['matrix', async () => (await import('./matrix.ts')).matrix],
  ['reproduce', async () => (await import('./reproduce.ts')).reproduce],
  ['compose', async () => (await import('./compose.ts')).compose],
  ['inject', async () => (await import('./inject.ts')).inject],
  ['list', async () => (await import('./list.ts')).list],
  ['decode', async () => (await import('./decode.ts')).decode],
  ['wireshark', async () => (await import('./wireshark.ts')).wireshark],
  ['ctl', async () => (await import('./ctl.ts')).ctl],
  ['ca', async () => (await import('./ca/ca.ts')).ca],
]);

// V8 would spend longer on inlining large functions than a simulation takes: a third of all the CPU time.
setFlagsFromString('--max-inlined-bytecode-size=60 --max-inlined-bytecode-size-cumulative=150');

// A reader such as `head` may leave early.
process.stdout.on('error', (error) => process.exit(codeOf(error) === 'EPIPE' ? 0 : reportFatal('meshward', error)));

try {
  // A command starts sooner without the others' code.
  const named = COMMANDS.get(process.argv[2]);
  const commands = await Promise.all((named ? [named] : [...COMMANDS.values()]).map((load) => load()));
  await commandLine('meshward', ['shards', 'plugin'])
    .middleware(loadFlaggedPlugins)
    .usage('$0 COMMAND\n\nRuns, attacks and defends AODV mesh networks.')
    .command(commands)
    .demandCommand(1, 'Name a command. `meshward run` shows the demonstration.')
    .recommendCommands()
    .parseAsync();
} catch (error) {
  process.exitCode = reportFatal('meshward', error);
}
