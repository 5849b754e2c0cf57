/** Answers the command lines that ask for help or for a completion, and run nothing. */
import { type Command, placeAfter } from './command.ts';
import { completion } from './completion.ts';
import { help } from './help.ts';

export interface Question {
  readonly kind: 'help' | 'completion';
  /** The command line that it is about. */
  readonly words: readonly string[];
}

export function questionIn(words: readonly string[]): Question | undefined {
  if (words[0] === '--complete') return { kind: 'completion', words: words.slice(1) };
  if (words[0] === 'help') return { kind: 'help', words: words.slice(1) };
  const flags = words.includes('--') ? words.slice(0, words.indexOf('--')) : words;
  return flags.includes('--help') || flags.includes('-h') ? { kind: 'help', words } : undefined;
}

export function answer(program: Command, { kind, words }: Question): string {
  return kind === 'help' ? help(placeAfter(program, words)) : completion(program, words);
}
