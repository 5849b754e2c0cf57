import { existsSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { parserFor } from '../../../src/runtime/usage/command-line.ts';
import { answer, helpRequestIn } from '../../../src/runtime/usage/help-request.ts';
import { COMMANDS, programNamed } from '../../support/commands.js';

function helpFor(line) {
  const [program, ...words] = line.split(' ');
  return answer(programNamed(program), helpRequestIn(words));
}

/** What the real parser makes of a command. It is stopped before the command runs. */
async function parse(line) {
  const [program, ...words] = line.trim().split(/\s+/);
  const stop = new Error('accepted');
  try {
    await parserFor(programNamed(program), words)
      .middleware((flags) => {
        throw Object.assign(stop, { flags });
      })
      .parseAsync();
  } catch (error) {
    if (error !== stop) throw error;
  }
  return stop.flags;
}

/** Our commands among a line of the shell's. */
const commandsIn = (line) => line.replaceAll('\\\n', '').match(/(?<=^\s*|[|(]\s*|sudo )meshwardd? [^|>)]*/g) ?? [];

describe.each(COMMANDS)('$path', ({ path, command: { commands = [] } }) => {
  const help = helpFor(`${path} --help`);
  const examples = /^Examples:\n(.*?)\n$/ms.exec(help)[1].split(/(?<!\\|# .*)\n/);

  test('has a help of its own that fits 80 columns', () => {
    expect(help).toMatch(new RegExp(`^Usage: ${path} [A-Z[]`));
    expect(help.split('\n').filter((line) => line.length > 80 || line.endsWith(' '))).toEqual([]);
    for (const { name } of commands) expect(help).toContain(`\n  ${name}  `);
  });

  test('has an example with a description', () => {
    expect(examples.filter((example) => example.startsWith('  # ') && example.includes(path))).not.toEqual([]);
  });

  test('has only examples that the parser accepts', async () => {
    for (const example of examples) {
      const lines = commandsIn(example.replace(/^ {2}# .*\n/gm, ''));
      expect(lines, example).not.toEqual([]);
      for (const line of lines) expect(await parse(line), line).toBeDefined();
    }
  });
});

test('the parser refuses a wrong line, and gives the usage of the command that is meant', async () => {
  await expect(parse('meshward sim demo --defence none')).rejects.toThrow(/defence.*`meshward sim --help`/s);
  await expect(parse('meshward ctl --control a.sock ping')).rejects.toThrow('Usage: meshward ctl ping ADDRESS [FLAGS]');
  await expect(parse('meshward ctl rutes --control a.sock')).rejects.toThrow('Did you mean routes?');
});

test('help is asked for in three ways, and is given for a line that is wrong or unfinished', () => {
  const help = helpFor('meshward ca issue --help');
  for (const line of ['help ca issue', 'ca issue -h', 'ca issue ca --bogus --out --help'])
    expect(helpFor(`meshward ${line}`)).toBe(help);
  expect(help).toMatch(/--out PATH +The file to write \(required\)/);
  expect(helpRequestIn(['sim', 'help'])).toBeUndefined();
  expect(helpRequestIn(['decode', '--', '--help'])).toBeUndefined();
});

test('docs/commands.md has every command, with a page and an example that the parser accepts', async () => {
  const docs = new URL('../../../docs/', import.meta.url);
  const text = readFileSync(new URL('commands.md', docs), 'utf8');
  const rows = [...text.matchAll(/^\| \[`(.+?)`\]\((.*?)(?:#.*?)?\) \| .+ \| `(.+)` \|$/gm)];
  const pathOf = (name) => (name === 'meshwardd' ? name : `meshward ${name}`);
  const leaves = COMMANDS.filter(({ command }) => !command.commands).map(({ path }) => path);
  expect(rows.map(([, name]) => pathOf(name)).sort()).toEqual(leaves.sort());
  for (const [, name, page, example] of rows) {
    expect(existsSync(new URL(page, docs)), page).toBe(true);
    expect(`${example} `.startsWith(`${pathOf(name)} `), example).toBe(true);
    expect(await parse(commandsIn(example)[0])).toBeDefined();
  }
});
