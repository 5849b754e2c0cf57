/** Parses the programs' command lines with yargs. */
import { readFileSync } from 'node:fs';
import yargs, { type Argv } from 'yargs';
import { BadInput } from '../../base/errors.ts';
import { packageFile } from '../../base/package-file.ts';
import { type Command, type Program, positionAfter, positionalsOf, synopsis } from './command.ts';

/** A flag given twice is refused, unless it is among `repeatable`. Mistakes throw BadInput. */
export function commandLine(
  program: string,
  repeatable: readonly string[] = [],
  words: readonly string[] = process.argv.slice(2),
  hint = () => `See \`${program} --help\`.`,
): Argv {
  const parser = yargs([...words]);
  return parser
    .scriptName(program)
    .locale('en')
    .version(JSON.parse(readFileSync(packageFile('package.json'), 'utf8')).version)
    .alias('help', 'h')
    .parserConfiguration({ 'parse-numbers': false, 'parse-positional-numbers': false, 'dot-notation': false })
    .strict()
    .wrap(Math.min(process.stdout.columns || 110, 110))
    .middleware((flags) => {
      const twice = Object.keys(flags).find(
        (key) => !['_', '--', ...repeatable].includes(key) && Array.isArray(flags[key]),
      );
      if (twice) throw new BadInput(`--${twice} is given more than once`);
      // yargs now lays out a help text that nobody will see, and wrapping it is slow.
      parser.wrap(null);
    })
    .fail((message, error) => {
      throw error && error.name !== 'YError' ? error : new BadInput(`${message}\n${hint()}`);
    });
}

function declare(parser: Argv, command: Command): Argv {
  for (const { name } of positionalsOf(command)) parser.positional(name, { type: 'string' });
  parser.options(command.flags ?? {});
  for (const below of command.commands ?? []) {
    const { name, positionals = {}, aliases, describe, handler = () => {} } = below;
    const usage = [name, ...Object.keys(positionals)].join(' ');
    parser.command({ command: usage, aliases, describe, builder: (inner) => declare(inner, below), handler });
  }
  return command.commands ? parser.demandCommand(1, command.missingCommand).recommendCommands() : parser;
}

/** An error about the words ends with the usage of the command that they name. */
export function parserFor(program: Program, words: readonly string[]): Argv {
  function hint(): string {
    const position = positionAfter(program, words);
    return `Usage: ${synopsis(position)}\nSee \`${position.path} --help\`.`;
  }
  return declare(commandLine(program.name, program.repeatable, words, hint).help(false), program);
}
