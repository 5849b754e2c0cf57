import type { CommandModule } from 'yargs';
import type { Flags } from '../base/input/flags.ts';
import { loadRegistry } from '../runtime/plugins/flag.ts';
import type { Registry } from '../runtime/plugins/registry.ts';

export interface Command extends Omit<CommandModule<object, Flags>, 'handler'> {
  handler(flags: Flags, registry: Registry): void | Promise<void>;
}

export function withRegistry(command: Command): CommandModule<object, Flags> {
  return { ...command, handler: async (flags) => command.handler(flags, await loadRegistry(flags)) };
}
