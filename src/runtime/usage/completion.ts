/** What may come next on a command line. It reads no file of the user's: file names are left to the shell. */
import { type Command, flagOf, positionAfter, positionalsOf } from './command.ts';
import { type ValueKind, valueFor } from './value-kinds.ts';

type Completions = Omit<ValueKind, 'shown'>;

/** The completions, and the part of the word to which they apply. */
function completionsFor(program: Command, before: readonly string[], word: string): [Completions, string] {
  const position = positionAfter(program, before);
  const { command, given, open } = position;
  if (open) return [valueFor(open.name), word];

  const [, typedFlag, typedValue = ''] = /^(--[^=]+)=(.*)/s.exec(word) ?? [];
  if (typedFlag) {
    const flag = flagOf(position, typedFlag);
    return [flag?.requiresArg ? valueFor(flag.name) : {}, typedValue];
  }

  const flags = position.flags.map(({ name, describe }) => ({ name: `--${name}`, summary: describe }));
  const commands =
    given === 0 ? command.commands?.map(({ name, describe }) => ({ name, summary: describe })) : undefined;
  const positional = positionalsOf(command).find(({ repeats }, at) => at === given || (repeats && at < given));
  if (positional && !word.startsWith('-')) return [valueFor(positional.name), word];
  return [{ suggest: () => (commands && !word.startsWith('-') ? commands : flags) }, word];
}

/**
 * The answer to `--complete WORD...`, whose last word is unfinished. Its first line is `files` if a file's name fits,
 * and else `names`. Each further line has a name for what follows the word's last `,` or `=`, a tab, and a summary.
 */
export function completion(program: Command, words: readonly string[]): string {
  const [{ files, suggest }, typed] = completionsFor(program, words.slice(0, -1), words.at(-1) ?? '');
  const start = files ? typed : typed.slice(typed.lastIndexOf(',') + 1);
  const fitting = (suggest?.() ?? []).filter(({ name }) => name.startsWith(start));
  return `${files ? 'files' : 'names'}\n${fitting.map(({ name, summary = '' }) => `${name}\t${summary}\n`).join('')}`;
}
