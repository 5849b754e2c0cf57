/** Lays out a command's `--help`. */
import { type Flag, type Outline, synopsis } from './outline.ts';
import { valueFor } from './values.ts';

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

function flagRow({ name, about, letter, required, takesValue }: Flag): HelpRow {
  const term = `${letter ? `-${letter}, ` : ''}--${name}${takesValue ? ` ${valueFor(name).shown}` : ''}`;
  return [term, required ? `${about} (required)` : about];
}

/** It can be pasted into a shell, also when it takes several lines. */
function example({ line, about }: Outline['examples'][number]): string[] {
  const command = wrap('  ', line.split(/ (?=--|\|)/), '      ', WIDTH - ' \\'.length).join(' \\\n');
  return about ? [...wrap('  # ', about.split(' '), '  # '), command] : [command];
}

export function help(outline: Outline): string {
  const { path, about, commands, positionals, flags, examples } = outline;
  const sections = [
    [`Usage: ${synopsis(outline)}`],
    wrap('', `${about}.`.split(' ')),
    table(
      'Commands:',
      commands.map(({ name, about }) => [name, about]),
    ),
    table(
      'Arguments:',
      positionals.map(({ name, about }) => [name.toUpperCase(), about]),
    ),
    table('Flags:', flags.map(flagRow)),
    ['Examples:', ...examples.flatMap(example)],
    commands.length > 0 ? [`Each command has a help of its own: ${path} COMMAND --help`] : [],
  ];
  return sections.flatMap((lines) => (lines.length > 0 ? `${lines.join('\n')}\n` : [])).join('\n');
}
