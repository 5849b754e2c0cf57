/** A command, declared as plain data. The parser, the help and the shell completion are all made from it. */
import type { Options } from 'yargs';
import type { Flags } from '../../base/input/flags.ts';

export interface Command {
  readonly name: string;
  readonly aliases?: string;
  readonly describe: string;
  /** Each with its description, in order. The keys are in yargs' notation: `<required>`, `[optional]`, `[many..]`. */
  readonly positionals?: Readonly<Record<string, string>>;
  /** Its subcommands take these too. */
  readonly flags?: Readonly<Record<string, Options>>;
  readonly commands?: readonly Command[];
  /** The error message for a line that names none of `commands`. */
  readonly missingCommand?: string;
  /** Command lines, each with what it does. */
  readonly examples: Readonly<Record<string, string>>;
  handler?(flags: Flags): void | Promise<void>;
}

export interface Program extends Command {
  /** The flags and positionals that may be given more than once. */
  readonly repeatable: readonly string[];
}

export type Flag = Options & { readonly name: string };

/** How far a command line has got. */
export interface LinePosition {
  /** The command that it names, and how that is typed: `meshward ca init`. */
  readonly command: Command;
  readonly path: string;
  /** The command's own flags, and then those of the commands above it. */
  readonly flags: readonly Flag[];
  /** How many of its positionals are given. */
  readonly given: number;
  /** A flag that still waits for its value. */
  readonly open?: Flag;
}

const HELP: Flag = { name: 'help', alias: 'h', describe: 'Show this help' };
const VERSION: Flag = { name: 'version', describe: 'Show the version' };

export function positionalsOf({ positionals = {} }: Command) {
  return Object.entries(positionals).map(([slot, describe]) => ({
    name: slot.replace(/\W/g, ''),
    describe,
    required: slot.startsWith('<'),
    repeats: slot.includes('..'),
  }));
}

export function flagOf({ flags }: LinePosition, word: string): Flag | undefined {
  return flags.find(({ name, alias }) => word === `--${name}` || (alias && word === `-${alias}`));
}

function enter(command: Command, path: string, inherited: readonly Flag[]): LinePosition {
  const own = Object.entries(command.flags ?? {}).flatMap(([name, flag]) => (flag.hidden ? [] : { ...flag, name }));
  return { command, path, flags: [...own, ...inherited], given: 0 };
}

function advance(position: LinePosition, word: string): LinePosition {
  const { command, path, flags, given, open } = position;
  if (open) return { ...position, open: undefined };
  const flag = flagOf(position, word);
  if (/^-./.test(word)) return { ...position, open: flag?.requiresArg ? flag : undefined };
  const below = given === 0 && command.commands?.find(({ name }) => name === word);
  const inherited = flags.filter((other) => other !== VERSION);
  return below ? enter(below, `${path} ${word}`, inherited) : { ...position, given: given + 1 };
}

export function positionAfter(program: Command, words: readonly string[]): LinePosition {
  return words.reduce(advance, enter(program, program.name, [HELP, VERSION]));
}

/** Such as `meshward ca verify FOLDER [FILE] [FLAGS]`. */
export function synopsis({ path, command }: LinePosition): string {
  const slots = positionalsOf(command).map(({ name, required, repeats }) => {
    const slot = `${name.toUpperCase()}${repeats ? '...' : ''}`;
    return required ? slot : `[${slot}]`;
  });
  return [path, ...(command.commands ? ['COMMAND'] : slots), '[FLAGS]'].join(' ');
}
