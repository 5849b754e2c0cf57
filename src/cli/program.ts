/** The commands of `meshward`, each of which is loaded only when it is needed. */
import type { Command, Program } from '../runtime/usage/command.ts';

const COMMANDS = new Map<string | undefined, () => Promise<Command>>([
  ['run', async () => (await import('./run/run.ts')).run],
  ['sim', async () => (await import('./run/sim.ts')).sim],
  ['sweep', async () => (await import('./sweep/sweep.ts')).sweep],
  ['merge', async () => (await import('./sweep/sweep.ts')).merge],
  ['matrix', async () => (await import('./sweep/matrix.ts')).matrix],
  ['reproduce', async () => (await import('./sweep/reproduce.ts')).reproduce],
  ['compose', async () => (await import('./compose.ts')).compose],
  ['inject', async () => (await import('./inject.ts')).inject],
  ['list', async () => (await import('./list.ts')).list],
  ['decode', async () => (await import('./decode.ts')).decode],
  ['wireshark', async () => (await import('./wireshark.ts')).wireshark],
  ['ctl', async () => (await import('./ctl/ctl.ts')).ctl],
  ['ca', async () => (await import('./ca/ca.ts')).ca],
  ['completion', async () => (await import('./completion.ts')).completion],
]);

/** If the first word names a command, the program has only that one: it starts sooner without the others' code. */
export async function loadProgram(firstWord?: string): Promise<Program> {
  const named = COMMANDS.get(firstWord);
  const commands = await Promise.all((named ? [named] : [...COMMANDS.values()]).map((load) => load()));
  return {
    name: 'meshward',
    describe: 'Run, attack and defend AODV mesh networks',
    repeatable: ['shards', 'plugin'],
    commands,
    missingCommand: 'Name a command. `meshward run` shows the demonstration.',
    examples: {
      'meshward run': 'The demonstration: peace, a black hole, and a defense',
      'meshward sim five-black-holes --defense none,receipts': 'A ready scenario, without and with a defense',
    },
  };
}
