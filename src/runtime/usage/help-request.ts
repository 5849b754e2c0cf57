/** Answers the command lines that ask for help or for a completion, and run nothing. */
import { type Command, positionAfter } from './command.ts';
import { completion } from './completion.ts';
import { help } from './help.ts';

export interface HelpRequest {
  readonly kind: 'help' | 'completion';
  /** The command line that it is about. */
  readonly words: readonly string[];
}

export function helpRequestIn(words: readonly string[]): HelpRequest | undefined {
  if (words[0] === '--complete') return { kind: 'completion', words: words.slice(1) };
  if (words[0] === 'help') return { kind: 'help', words: words.slice(1) };
  const flags = words.includes('--') ? words.slice(0, words.indexOf('--')) : words;
  return flags.includes('--help') || flags.includes('-h') ? { kind: 'help', words } : undefined;
}

export function answer(program: Command, { kind, words }: HelpRequest): string {
  return kind === 'help' ? help(positionAfter(program, words)) : completion(program, words);
}
