/** Lays out a command's `--help`. */
import { type Flag, type LinePosition, positionalsOf, synopsis } from './command.ts';
import { valueFor } from './value-kinds.ts';

const WIDTH = 80;

type HelpRow = readonly [term: string, about: string];

/** The words follow `start`, and further lines begin with `indent`. */
function wrap(
  start: string,
  [first = '', ...words]: readonly string[],
  indent = ' '.repeat(start.length),
  width = WIDTH,
): string[] {
  const lines = [start + first];
  for (const word of words) {
    const longer = `${lines.at(-1)} ${word}`;
    if (longer.length <= width) lines[lines.length - 1] = longer;
    else lines.push(indent + word);
  }
  return lines;
}

function table(title: string, rows: readonly HelpRow[]): string[] {
  const width = Math.max(...rows.map(([term]) => term.length));
  return rows.length > 0
    ? [title, ...rows.flatMap(([term, about]) => wrap(`  ${term.padEnd(width)}  `, about.split(' ')))]
    : [];
}

function flagRow({ name, describe = '', alias, demandOption, requiresArg }: Flag): HelpRow {
  const term = `${alias ? `-${alias}, ` : ''}--${name}${requiresArg ? ` ${valueFor(name).shown}` : ''}`;
  return [term, demandOption ? `${describe} (required)` : describe];
}

/** An example can be pasted into a shell, even if it takes several lines. */
function example([line, about]: [string, string]): string[] {
  const command = wrap('  ', line.split(/ (?=--|\|)/), '      ', WIDTH - ' \\'.length).join(' \\\n');
  return [...wrap('  # ', about.split(' '), '  # '), command];
}

export function help(position: LinePosition): string {
  const { path, command, flags } = position;
  const { describe, commands = [], examples } = command;
  const commandRows = commands.map(({ name, describe }): HelpRow => [name, describe]);
  const argumentRows = positionalsOf(command).map(({ name, describe }): HelpRow => [name.toUpperCase(), describe]);
  const sections = [
    [`Usage: ${synopsis(position)}`],
    wrap('', `${describe}.`.split(' ')),
    table('Commands:', commandRows),
    table('Arguments:', argumentRows),
    table('Flags:', flags.map(flagRow)),
    ['Examples:', ...Object.entries(examples).flatMap(example)],
    commands.length > 0 ? [`Each command has a help of its own: ${path} COMMAND --help`] : [],
  ];
  return sections.flatMap((lines) => (lines.length > 0 ? `${lines.join('\n')}\n` : [])).join('\n');
}
