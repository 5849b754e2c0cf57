import type { Argv } from 'yargs';
import { commandLine } from './command-line.ts';
import { type Declaration, outlineOf, placeAfter, synopsis } from './outline.ts';

export interface Program extends Declaration {
  readonly command: string;
  /** The flags and positionals that may be given more than once. */
  readonly repeatable: readonly string[];
  readonly builder: (yargs: Argv) => Argv;
}

/** A complaint about the words ends with the usage of the command that they name. */
export function parserFor(program: Program, words: readonly string[]): Argv {
  function hint(): string {
    const { command } = placeAfter(outlineOf(program), words);
    return `Usage: ${synopsis(command)}\nSee \`${command.path} --help\`.`;
  }
  return program.builder(commandLine(program.command, program.repeatable, words, hint).help(false));
}
