import type { CommandModule } from 'yargs';
import type { Flags } from '../base/input/flags.ts';

export type Command = CommandModule<object, Flags>;
