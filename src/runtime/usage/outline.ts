/** What a command declares to yargs, as plain data for its help and its completion. */
import type { Argv, CommandModule, Options } from 'yargs';

export type Declaration = Pick<CommandModule, 'command' | 'describe' | 'builder'>;

export interface Positional {
  readonly name: string;
  readonly about: string;
  readonly required: boolean;
  readonly repeats: boolean;
}

export interface Flag {
  readonly name: string;
  readonly about: string;
  readonly letter?: string;
  readonly required?: boolean;
  readonly takesValue?: boolean;
}

export interface Outline {
  readonly name: string;
  /** As it is typed: `meshward ca init`. */
  readonly path: string;
  readonly about: string;
  readonly positionals: Positional[];
  /** Its own, and then those of the commands above it. */
  readonly flags: Flag[];
  readonly examples: { readonly line: string; readonly about: string }[];
  readonly commands: Outline[];
}

const HELP: Flag = { name: 'help', letter: 'h', about: 'Show this help' };
const VERSION: Flag = { name: 'version', about: 'Show the version' };

export function outlineOf({ command, describe, builder }: Declaration, parent?: Outline): Outline {
  const [name = '', ...slots] = String(command).split(' ');
  const path = parent ? `${parent.path} ${name}` : name;
  const outline: Outline = {
    name,
    path,
    about: describe || '',
    positionals: [],
    flags: [],
    examples: [],
    commands: [],
  };
  const below: Declaration[] = [];

  function option(name: string, { describe = '', alias, demandOption, requiresArg, hidden }: Options): void {
    const letter = typeof alias === 'string' ? alias : undefined;
    if (!hidden)
      outline.flags.push({ name, about: describe, letter, required: !!demandOption, takesValue: requiresArg });
  }
  const heard = {
    option,
    options(options: Record<string, Options>) {
      for (const entry of Object.entries(options)) option(...entry);
    },
    positional(name: string, { describe = '' }: Options) {
      const [required, repeats] = [!slots.some((slot) => slot.startsWith(`[${name}`)), slots.includes(`[${name}..]`)];
      outline.positionals.push({ name, about: describe, required, repeats });
    },
    example: (line: string, about: string) =>
      outline.examples.push({ line: line.replaceAll('$0', path.replace(/ .*/, '')), about }),
    command: (commands: Declaration[]) => below.push(...commands),
  };
  if (typeof builder === 'function') builder(listener(heard));

  outline.flags.push(...(parent?.flags.filter((flag) => flag !== VERSION) ?? [HELP, VERSION]));
  outline.commands.push(...below.map((declaration) => outlineOf(declaration, outline)));
  return outline;
}

/** Stands in for yargs, which keeps what it is told to itself. Calls that are not listened to do nothing. */
function listener(heard: Record<string, (...args: never[]) => unknown>): Argv {
  const call =
    (method: string) =>
    (...args: never[]) => {
      heard[method]?.(...args);
      return proxy;
    };
  const proxy: Argv = new Proxy({} as Argv, { get: (_, method) => call(String(method)) });
  return proxy;
}

export function flagOf({ flags }: Outline, word: string): Flag | undefined {
  return flags.find(({ name, letter }) => word === `--${name}` || (letter && word === `-${letter}`));
}

export interface Place {
  readonly command: Outline;
  /** How many of its positionals are given. */
  readonly given: number;
  /** A flag that still waits for its value. */
  readonly open?: Flag;
}

/** Where a command line has got to after these words. */
export function placeAfter(program: Outline, words: readonly string[]): Place {
  return words.reduce<Place>(
    ({ command, given, open }, word) => {
      if (open) return { command, given };
      const flag = flagOf(command, word);
      if (/^-./.test(word)) return { command, given, open: flag?.takesValue ? flag : undefined };
      const below = given === 0 && command.commands.find(({ name }) => name === word);
      return below ? { command: below, given } : { command, given: given + 1 };
    },
    { command: program, given: 0 },
  );
}

export function synopsis({ path, commands, positionals }: Outline): string {
  const slots = positionals.map(({ name, required, repeats }) => {
    const slot = `${name.toUpperCase()}${repeats ? '...' : ''}`;
    return required ? slot : `[${slot}]`;
  });
  return [path, ...(commands.length > 0 ? ['COMMAND'] : slots), '[FLAGS]'].join(' ');
}
