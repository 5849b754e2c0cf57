/** Tells a question about a command line from one that is to be run. It loads none of the code that answers. */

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
